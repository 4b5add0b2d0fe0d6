using Dispatch.Core.Model.Results;

namespace Dispatch.Formats.Tables;

/// <summary>Writes a result for spreadsheets.</summary>
public static class ResultTables
{
    /// <summary>One table as CSV in UTF-8.</summary>
    /// <param name="firstInterval">The number of the result's first interval, where it holds a range of them.</param>
    public static byte[] ToCsv(DispatchResult result, ResultTable table = ResultTable.Units, int firstInterval = 0) => [];

    /// <summary>A workbook with a sheet for each table that has rows.</summary>
    /// <param name="firstInterval">The number of the result's first interval, where it holds a range of them.</param>
    public static byte[] ToXlsx(DispatchResult result, int firstInterval = 0) => [];
}
