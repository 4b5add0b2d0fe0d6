using System.Text.RegularExpressions;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

/// <summary>Tells the totals and notes that people put among a table's rows.</summary>
internal static partial class SummaryRows
{
    /// <summary>A total may have been rounded for show.</summary>
    private const double SumTolerance = 1e-3;

    private const string Scope = "((grand|fleet|system|daily)[ -]?)?";
    private const string Total = "(sub[ -]?)?totals?|totale|totaal|sum|summe|suma|somme|gesamt|ergebnis|average|mean|Σ|合计|合計|итого";
    private const string Extreme = "max|maximum|min|minimum";
    private const string Trailer = @"( ?\(?[kMG]W\)?)?:?$";

    public static bool IsLabelled(Row row) => Label().IsMatch(FirstText(row)) || EndsInTotal(row);

    public static bool IsLabel(Cell cell) => Label().IsMatch(cell.Text) || Ending().IsMatch(cell.Text);

    /// <summary>"Coal Total", as a spreadsheet names a subtotal.</summary>
    public static bool EndsInTotal(Row row) => Ending().IsMatch(FirstText(row));

    /// <summary>"Total", "Average (MW):" or "Max", but not "Total Energies 2", nor "Peak".</summary>
    public static bool SaysOnlyTotal(Row row) => Alone().IsMatch(FirstText(row));

    public static bool IsSum(double? value, double sum) => sum > 0 && value is { } total && Math.Abs(total - sum) <= SumTolerance * sum;

    public static void Warn(Sheet sheet, Row row, string kind, ImportLog log) =>
        log.Warn("unusedRow", sheet.Place(row.Cells[0]), $"The row that begins {row.Cells[0].Quoted} is {kind}, and is not used.");

    private static string FirstText(Row row) => row.Cells.FirstOrDefault(cell => !NumberReader.IsNumber(cell)).Text ?? "";

    [GeneratedRegex($@"^{Scope}({Total}|{Extreme}|all|overall|peak)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Label();

    [GeneratedRegex($@"\b({Total}){Trailer}", RegexOptions.IgnoreCase)]
    private static partial Regex Ending();

    [GeneratedRegex($"^{Scope}({Total}|{Extreme}){Trailer}", RegexOptions.IgnoreCase)]
    private static partial Regex Alone();
}
