using System.Globalization;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Columns;

/// <summary>
/// Reads the numbers of one table. Whether "1,250" is 1250 or 1.25 follows from the others, or from an option, or is a fault.
/// </summary>
internal sealed class NumberReader(Sheet sheet, IEnumerable<Cell> numberCells, DecimalMark? chosen, ImportLog log)
{
    private static readonly ImportCandidate[] Marks = [new("A point, as in 1,250.5", "point"), new("A comma, as in 1.250,5", "comma")];

    private readonly DecimalMark? mark = chosen ?? Infer(numberCells);

    public static bool IsNumber(Cell cell) =>
        cell.Kind == CellKind.Number || (cell.Kind == CellKind.Text && NumberText.IsNumber(cell.Text));

    /// <summary>A number, or one that a spreadsheet's format has followed with MW.</summary>
    public static bool IsQuantity(Cell cell) =>
        IsNumber(cell) || (cell.Text.EndsWith("MW", StringComparison.OrdinalIgnoreCase) && NumberText.IsNumber(cell.Text[..^2]));

    public static bool HasNumber(Row row) => row.Cells.Any(IsNumber);

    /// <param name="subject">What the cell is, to begin a sentence.</param>
    /// <returns>NaN after a fault.</returns>
    public double Read(Cell cell, string subject)
    {
        if (Peek(cell) is { } value)
        {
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

    private static DecimalMark? Infer(IEnumerable<Cell> cells) =>
        cells.Where(cell => cell is { Kind: CellKind.Text, IsEmpty: false }).Select(cell => NumberText.Parse(cell.Text).Evidence)
            .OfType<DecimalMark>()
            .Distinct().Take(2).ToList() is [var only] ? only : null;

    private double? Choose(NumberText number, string text) => (number.IsAmbiguous, mark) switch
    {
        (false, _) => number.WithPoint ?? number.WithComma,
        (_, DecimalMark.Point) => number.WithPoint,
        (_, DecimalMark.Comma) => number.WithComma,

        // Where the comma is the decimal mark, spreadsheets separate with something else.
        _ => sheet.Separator == ',' && text.Contains('.', StringComparison.Ordinal) ? number.WithPoint : null,
    };

    private static string Complaint(Cell cell) => cell switch
    {
        { IsEmpty: true } => "is empty, and needs a number.",
        { Kind: CellKind.UnsavedFormula } =>
            "is a formula whose value was not saved. Open the workbook in a spreadsheet and save it again.",
        { Kind: CellKind.Date } =>
            $"is the date {cell.Text}, which the spreadsheet may have made of what was typed. Type the number again.",
        _ when NumberText.Parse(cell.Text) is { IsAmbiguous: true } number =>
            $"is {ImportLog.Quote(cell.Text)}, which could mean {number.WithPoint} or {number.WithComma}, and the table's other numbers "
            + "do not settle it. Set the option decimalMark to point or comma.",
        _ => $"is {ImportLog.Quote(cell.Text)}, which is not a number.",
    };
}
