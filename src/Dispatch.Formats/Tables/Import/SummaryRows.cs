using System.Text.RegularExpressions;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

/// <summary>Tells the totals and notes that people put among a table's rows.</summary>
internal static partial class SummaryRows
{
    /// <summary>A total may have been rounded for show.</summary>
    private const double SumTolerance = 1e-3;

    public static bool IsLabelled(Row row) => Label().IsMatch(FirstText(row));

    /// <summary>"Total" or "Average:", but not "Total Energies 2", nor "Peak".</summary>
    public static bool SaysOnlyTotal(Row row) =>
        Label().Match(FirstText(row)) is var label && label.Groups["total"].Success && label.Length >= FirstText(row).TrimEnd(':').Length;

    public static bool IsSum(double? value, double sum) => sum > 0 && value is { } total && Math.Abs(total - sum) <= SumTolerance * sum;

    public static void Warn(Sheet sheet, Row row, string kind, ImportLog log) =>
        log.Warn("unusedRow", sheet.Place(row.Cells[0]), $"The row that begins {ImportLog.Quote(row.Cells[0].Text)} is {kind}, and is not used.");

    private static string FirstText(Row row) => row.Cells.FirstOrDefault(cell => !NumberReader.IsNumber(cell)).Text ?? "";

    [GeneratedRegex(
        @"^((grand|sub|fleet|system|daily)[ -]?)?"
        + @"((?<total>totals?|totale|totaal|sum|summe|suma|somme|gesamt|average|mean|Σ|合计|合計|итого)|peak|max|maximum|min|minimum)\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex Label();
}
