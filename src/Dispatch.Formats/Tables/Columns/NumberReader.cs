using System.Globalization;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Columns;

/// <summary>
/// Reads the numbers of one table. Whether "1,250" is 1250 or 1.25 follows from an option, or from how the others are
/// written, or from their size, or is a fault.
/// </summary>
internal sealed class NumberReader(Sheet sheet, IEnumerable<Cell> numberCells, DecimalMark? chosen, ImportLog log)
{
    private static readonly ImportCandidate[] Marks = [new("A point, as in 1,250.5", "point"), new("A comma, as in 1.250,5", "comma")];

    /// <summary>How many times as large or as small as its neighbour a number may be, and still be of a size with it.</summary>
    private const double SameSize = 10;

    private readonly (DecimalMark? Mark, Cell? BySize) notation = chosen is null ? Infer(numberCells, sheet.Separator) : (chosen, null);

    public static bool IsNumber(Cell cell) =>
        cell.Kind == CellKind.Number || (cell.Kind == CellKind.Text && NumberText.IsNumber(cell.Text));

    /// <summary>A number, or one that a spreadsheet's format has followed with MW.</summary>
    public static bool IsQuantity(Cell cell) => IsNumber(cell with { Text = WithoutMw(cell.Text) });

    public static bool HasNumber(Row row) => row.Cells.Any(IsNumber);

    /// <param name="subject">What the cell is, to begin a sentence.</param>
    /// <returns>NaN after a fault.</returns>
    public double Read(Cell cell, string subject)
    {
        if (Peek(cell) is { } value)
        {
            if (notation.BySize is { } judged && (judged.Row, judged.Column) == (cell.Row, cell.Column))
            {
                log.Warn(
                    "decimalMark",
                    sheet.Place(cell),
                    $"{cell.Quoted} is read as {value}, by the size of the others in its column. The option decimalMark overrides this.");
            }

            return value;
        }

        var isOpen = cell.Kind == CellKind.Text && NumberText.Parse(cell.Text).IsAmbiguous;
        log.Ask(sheet.Place(cell), $"{subject} {Complaint(cell)}", "decimalMark", isOpen ? Marks : []);
        return double.NaN;
    }

    /// <returns>Null where the cell is not a number, or is ambiguous.</returns>
    public double? Peek(Cell cell) => cell.Kind switch
    {
        CellKind.Number => double.Parse(cell.Text, CultureInfo.InvariantCulture),
        CellKind.Text => Choose(NumberText.Parse(cell.Text), cell.Text),
        _ => null,
    };

    private static (DecimalMark? Mark, Cell? BySize) Infer(IEnumerable<Cell> cells, char? separator)
    {
        var numbers = cells.Where(cell => cell is { Kind: CellKind.Text, IsEmpty: false })
            .Select(cell => (Cell: cell, Number: NumberText.Parse(WithoutMw(cell.Text))))
            .ToList();
        if (numbers.Select(entry => entry.Number.Evidence).OfType<DecimalMark>().Distinct().ToList() is [_, ..] proven)
        {
            return (proven is [var only] ? only : null, null);
        }

        // Beside 980, "1,090" is a thousand and ninety: it is of a size with its column that way, and not the other.
        var sizes = numbers.Where(entry => entry.Number is { IsAmbiguous: false, WithPoint: not (null or 0) })
            .GroupBy(entry => entry.Cell.Column, entry => Math.Abs(entry.Number.WithPoint.GetValueOrDefault()))
            .ToDictionary(column => column.Key, column => (Least: column.Min(), Most: column.Max()));
        foreach (var (cell, number) in numbers.Where(entry => entry.Number.IsAmbiguous && !HasDecimalPoint(entry.Cell.Text, separator)))
        {
            var (withPoint, withComma) = (Math.Abs(number.WithPoint.GetValueOrDefault()), Math.Abs(number.WithComma.GetValueOrDefault()));
            if (sizes.TryGetValue(cell.Column, out var others) && Math.Max(withPoint, withComma) <= SameSize * others.Most
                && SameSize * Math.Min(withPoint, withComma) < others.Least)
            {
                return (withPoint > withComma ? DecimalMark.Point : DecimalMark.Comma, cell);
            }
        }

        return (null, null);
    }

    /// <summary>Where the comma is the decimal mark, spreadsheets separate with something else.</summary>
    private static bool HasDecimalPoint(string text, char? separator) => separator == ',' && text.Contains('.', StringComparison.Ordinal);

    private static string WithoutMw(string text) => text.EndsWith("MW", StringComparison.OrdinalIgnoreCase) ? text[..^2] : text;

    private double? Choose(NumberText number, string text) => (number.IsAmbiguous, notation.Mark) switch
    {
        (false, _) => number.WithPoint ?? number.WithComma,
        (_, DecimalMark.Point) => number.WithPoint,
        (_, DecimalMark.Comma) => number.WithComma,
        _ => HasDecimalPoint(text, sheet.Separator) ? number.WithPoint : null,
    };

    private static string Complaint(Cell cell) => cell switch
    {
        { IsEmpty: true } => "is empty, and needs a number.",
        { Kind: CellKind.UnsavedFormula } =>
            "is a formula whose value was not saved. Open the workbook in a spreadsheet and save it again.",
        { Kind: CellKind.Date } =>
            $"is the {(cell.Text.Contains('-', StringComparison.Ordinal) ? "date" : "time")} {cell.Text}, "
            + "which the spreadsheet may have made of what was typed. Type the number again.",
        _ when NumberText.Parse(cell.Text) is { IsAmbiguous: true } number =>
            $"is {ImportLog.Quote(cell.Text)}, which could mean {number.WithPoint} or {number.WithComma}, and the table's other numbers "
            + "do not settle it. Set the option decimalMark to point or comma.",
        _ => $"is {ImportLog.Quote(cell.Text)}, which is not a number.",
    };
}
