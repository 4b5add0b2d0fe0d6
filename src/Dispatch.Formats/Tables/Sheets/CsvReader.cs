using Dispatch.Formats.Tables.Columns;
using nietras.SeparatedValues;

namespace Dispatch.Formats.Tables.Sheets;

/// <summary>Reads separated values, with whichever separator the file has.</summary>
internal static class CsvReader
{
    private const int SampleLines = 60;

    /// <summary>The comma is last, since beside any other separator it is a decimal mark.</summary>
    private static readonly char[] Separators = ['\t', ';', '|', ','];

    public static Sheet Read(ImportFile file, CellBudget budget)
    {
        var text = TextDecoder.Decode(file);
        var separator = FindSeparator(text);
        List<Row> rows = [];
        try
        {
            using var reader =
                Sep.New(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true }).FromText(text);
            foreach (var line in reader)
            {
                budget.Spend(line.ColCount, file.Name);
                List<Cell> cells = [];
                for (var column = 0; column < line.ColCount; column++)
                {
                    var field = Unquote(line[column].Span, separator) ?? throw new ImportException(
                        ImportLog.Within(file.Name, $"cell {CellAddress.Of(line.RowIndex, column)}"),
                        "A quotation mark here is not closed. Put the whole field in quotes, and double each one inside it.");
                    cells.Add(new Cell(line.RowIndex, column, field));
                }

                cells.RemoveAll(cell => cell.IsEmpty);
                if (cells is not ([] or [{ Text: ['`', '`', '`', ..] or "sep=" }]))
                {
                    rows.Add(new Row(line.RowIndex, cells, line.ColCount));
                }
            }
        }
        catch (Exception exception) when (exception is NotSupportedException or InvalidDataException)
        {
            throw new ImportException(
                file.Name ?? "", "A row is too long to be part of a table. Look for a quotation mark that is not closed.");
        }

        return new Sheet(file.Name, null, rows) { Separator = rows.Exists(row => row.FieldCount > 1) ? separator : null };
    }

    /// <summary>The separator that reveals the best header; without a header, the first that most lines have.</summary>
    private static char FindSeparator(string text)
    {
        List<string> lines = [.. text.Split('\n', SampleLines + 1, StringSplitOptions.RemoveEmptyEntries).Take(SampleLines)];
        var (best, score) = Separators.Select(separator => (separator, score: HeaderScore(lines, separator))).MaxBy(trial => trial.score);
        return score > 0 && (best == ',' || lines.Exists(line => line.Contains(best)) || IsOneColumn(lines))
            ? best
            : Separators.FirstOrDefault(separator => 2 * lines.Count(line => line.Contains(separator)) >= lines.Count, ',');
    }

    private static int HeaderScore(List<string> lines, char separator) =>
        lines.Select(line => line.Split(separator, Heading.MostColumns).Select(name => new Cell(0, 0, name.Trim().Trim('"'))))
            .Select(Heading.Score).DefaultIfEmpty().Max();

    /// <summary>Under a lone heading, a comma in "1200,5" separates nothing.</summary>
    private static bool IsOneColumn(List<string> lines) =>
        lines.TrueForAll(line => !line.Any(char.IsAsciiDigit) || line.Any(char.IsLetter) || NumberText.IsNumber(line.Trim().Trim('"')));

    /// <returns>Null where a stray quotation mark has made the parser run several fields together.</returns>
    private static string? Unquote(ReadOnlySpan<char> field, char separator)
    {
        field = field.Trim();
        if (field is ['"', .. var inner, '"'] && inner.Count('"') == 2 * inner.Count("\"\""))
        {
            return Cell.Clean(inner).Replace("\"\"", "\"", StringComparison.Ordinal);
        }

        return field.ContainsAny('\n', separator) ? null : Cell.Clean(field);
    }
}
