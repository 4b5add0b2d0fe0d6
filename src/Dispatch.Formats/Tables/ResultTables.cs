using Dispatch.Core.Model.Results;
using Dispatch.Formats.Tables.Export;

namespace Dispatch.Formats.Tables;

/// <summary>Writes a result for spreadsheets. Its intervals are read in order and not kept, so they may be made as they are read.</summary>
public static class ResultTables
{
    /// <summary>One table as CSV in UTF-8.</summary>
    /// <param name="firstInterval">The number of the result's first interval, where it holds a range of them.</param>
    public static byte[] ToCsv(DispatchResult result, ResultTable table = ResultTable.Units, int firstInterval = 0) =>
        Collect(output => WriteCsv(output, result, table, firstInterval));

    /// <summary>A workbook with a sheet for each table that has rows.</summary>
    /// <param name="firstInterval">The number of the result's first interval, where it holds a range of them.</param>
    public static byte[] ToXlsx(DispatchResult result, int firstInterval = 0) =>
        Collect(output => WriteXlsx(output, result, firstInterval));

    /// <summary>Streams what <see cref="ToCsv"/> gives. The stream is left open.</summary>
    public static void WriteCsv(Stream output, DispatchResult result, ResultTable table = ResultTable.Units, int firstInterval = 0)
    {
        // Every interval names the same things as the first, but for the lines, which come in and out of service.
        var sample = table != ResultTable.Lines && result.Intervals is [var first, ..] ? result with { Intervals = [first] } : result;
        CsvWriter.Write(output, Tabulate(result, table, firstInterval), CsvWriter.NeedsByteOrderMark(Tabulate(sample, table)));
    }

    /// <summary>Streams what <see cref="ToXlsx"/> gives. The stream need not seek, and is left open.</summary>
    public static void WriteXlsx(Stream output, DispatchResult result, int firstInterval = 0)
    {
        var layout = new ResultLayout(result, firstInterval);
        var tables = Enum.GetValues<ResultTable>().Select(table => (Name: table.ToString(), Table: layout.Tabulate(table)));

        // The library is asynchronous only where the stream is. Without a context of the caller's, waiting for it cannot deadlock.
        var context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        try
        {
            WorkbookWriter.WriteAsync(output, tables).GetAwaiter().GetResult();
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(context);
        }
    }

    public static OutputTable Tabulate(DispatchResult result, ResultTable table, int firstInterval = 0) =>
        new ResultLayout(result, firstInterval).Tabulate(table);

    private static byte[] Collect(Action<Stream> write)
    {
        using var content = new MemoryStream();
        write(content);
        return content.ToArray();
    }
}
