using System.Text.RegularExpressions;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Dispatch.Formats.Tables.Export;

/// <summary>Streams tables as an xlsx workbook, a row at a time. Every string is stored as text, so no name can become a formula.</summary>
internal static partial class WorkbookWriter
{
    /// <summary>A sheet's 2²⁰ rows, less the header. A longer table goes on in a second sheet.</summary>
    private const int RowsPerSheet = (1 << 20) - 1;

    private const int LongestText = 32_767;
    private const int NarrowestColumn = 14, WidestColumn = 80, MeasuredRows = 50;

    public static async Task WriteAsync(Stream output, IEnumerable<(string Name, OutputTable Table)> tables)
    {
        var options = new SpreadCheetahOptions
        {
            CompressionLevel = SpreadCheetahCompressionLevel.Fastest,
            PreserveStringWhitespace = true,
            WriteCellReferenceAttributes = true,
            DocumentProperties = null,
        };
        await using var workbook = await Spreadsheet.CreateNewAsync(output, options);
        var headerStyle = workbook.AddStyle(new Style { Font = { Bold = true } });
        var textStyle = workbook.AddStyle(new Style { Format = NumberFormat.Standard(StandardNumberFormat.Text) });
        foreach (var (name, table) in tables)
        {
            var cells = new StyledCell[table.Header.Count];
            var written = 0L;
            foreach (var row in table.Rows)
            {
                if (written % RowsPerSheet == 0)
                {
                    await workbook.StartWorksheetAsync(written == 0 ? name : $"{name} {(written / RowsPerSheet) + 1}", Layout(table));
                    await workbook.AddHeaderRowAsync(table.Header.Select(Escape).ToArray(), headerStyle);
                }

                for (var column = 0; column < cells.Length; column++)
                {
                    cells[column] = CellOf(row[column], textStyle);
                }

                await workbook.AddRowAsync(cells);
                written++;
            }
        }

        await workbook.FinishAsync();
    }

    private static StyledCell CellOf(object? value, StyleId textStyle) => value switch
    {
        double number => new(number, null),

        // The text format keeps such a name text even after the user has edited its cell.
        string text => new(Escape(text), text is ['=' or '+' or '-' or '@', ..] ? textStyle : null),
        _ => default,
    };

    private static string Escape(string text) =>
        NotForXml().Replace(text[..Math.Min(text.Length, LongestText)], match => $"_x{(int)match.Value[0]:X4}_");

    private static WorksheetOptions Layout(OutputTable table)
    {
        var layout = new WorksheetOptions { FrozenRows = 1 };
        var longest = table.Header.Select(name => name.Length).ToArray();
        foreach (var (column, value) in table.Rows.Take(MeasuredRows).SelectMany(row => row.Index()))
        {
            longest[column] = Math.Max(longest[column], (value as string)?.Length ?? 0);
        }

        foreach (var (column, length) in longest.Index())
        {
            layout.Column(column + 1).Width = Math.Clamp(length + 3, NarrowestColumn, WidestColumn);
        }

        return layout;
    }

    /// <summary>Characters that XML cannot hold, half of a surrogate pair, and the underscore of what would read as an escape.</summary>
    [GeneratedRegex(
        @"[\x00-\x08\x0B-\x1F\uFFFE\uFFFF]|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]|_(?=x[0-9A-Fa-f]{4}_)")]
    private static partial Regex NotForXml();
}
