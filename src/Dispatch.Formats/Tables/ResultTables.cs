using Dispatch.Core.Model.Results;
using Dispatch.Formats.Tables.Export;

namespace Dispatch.Formats.Tables;

/// <summary>Writes a result for spreadsheets.</summary>
public static class ResultTables
{
    /// <summary>One table as CSV in UTF-8.</summary>
    /// <param name="firstInterval">The number of the result's first interval, where it holds a range of them.</param>
    public static byte[] ToCsv(DispatchResult result, ResultTable table = ResultTable.Units, int firstInterval = 0) =>
        CsvWriter.Write(Tabulate(result, table, firstInterval));

    /// <summary>A workbook with a sheet for each table that has rows.</summary>
    /// <param name="firstInterval">The number of the result's first interval, where it holds a range of them.</param>
    public static byte[] ToXlsx(DispatchResult result, int firstInterval = 0) => WorkbookWriter.Write(
        Enum.GetValues<ResultTable>().Select(table => (Name: table.ToString(), Table: Tabulate(result, table, firstInterval))));

    public static OutputTable Tabulate(DispatchResult result, ResultTable table, int firstInterval = 0) =>
        new ResultLayout(result, firstInterval).Tabulate(table);
}
