using System.Buffers;
using System.Globalization;
using System.Text;
using nietras.SeparatedValues;

namespace Dispatch.Formats.Tables.Export;

/// <summary>Writes a table as RFC 4180 describes, with decimal points and no rounding.</summary>
internal static class CsvWriter
{
    private const int BufferChars = 16 * 1024;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    /// <summary>Excel needs one to read anything but ASCII as UTF-8, and scripts are better off without one.</summary>
    public static bool NeedsByteOrderMark(OutputTable table) =>
        table.Rows.SelectMany(row => row.OfType<string>()).Concat(table.Header).Any(text => !Ascii.IsValid(text));

    public static void Write(Stream output, OutputTable table, bool withByteOrderMark)
    {
        output.Write(withByteOrderMark ? Encoding.UTF8.Preamble : []);
        using var text = new StreamWriter(output, bufferSize: BufferChars, leaveOpen: true) { NewLine = "\r\n" };
        using var writer = Sep.New(',').Writer(options => options with { WriteHeader = false }).To(text);
        foreach (var values in table.Rows.Prepend([.. table.Header]))
        {
            using var row = writer.NewRow();
            for (var column = 0; column < values.Length; column++)
            {
                var value = values[column];
                row[column].Set(value is string name ? AsText(name) : Convert.ToString(value, CultureInfo.InvariantCulture));
            }
        }
    }

    /// <summary>
    /// An apostrophe keeps a spreadsheet from running a name as a formula. Quotes cover semicolons and tabs too,
    /// where a spreadsheet set up for another language would begin a new cell.
    /// </summary>
    private static string AsText(string name)
    {
        var text = name.TrimStart() is ['=' or '+' or '-' or '@', ..] || name is ['\t' or '\r', ..] ? $"'{name}" : name;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
