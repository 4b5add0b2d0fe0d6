using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Import;
using Dispatch.Formats.Tables.Sheets;
using Dispatch.Formats.Tables.Times;

namespace Dispatch.Formats.Tables.Demand;

/// <summary>Tells the rows of a table of demand from its totals and notes.</summary>
internal sealed class IntervalRows(TableReader reader, IReadOnlyList<TimeColumn> times, int demandIndex, ImportLog log)
{
    /// <summary>With fewer rows above it, a value may well be their sum by chance.</summary>
    private const int RowsThatMakeATotal = 3;

    public List<Row> Find()
    {
        List<Row> rows = [];
        var sumMw = 0.0;
        var last = reader.Table.Rows.LastOrDefault(row => row.Cells.Any(cell => char.IsDigit(cell.Text[0]) || NumberReader.IsNumber(cell)));
        var lastTimed = reader.Table.Rows.LastOrDefault(IsTimed);
        foreach (var row in reader.Table.Rows)
        {
            var value = reader.Numbers.Peek(row[demandIndex]);
            var isUnlabelledSum = ReferenceEquals(row, last) && rows.Count >= RowsThatMakeATotal && SummaryRows.IsSum(value, sumMw)
                && (row.Cells.Count == 1 || row.Index > lastTimed?.Index);
            if ((!IsTimed(row) && SummaryRows.IsLabelled(row)) || (isUnlabelledSum && rows[^1].Cells.Count > 1))
            {
                SummaryRows.Warn(reader.Sheet, row, "a total", log);
            }
            else if ((row.Index > last?.Index && row.Cells is [{ Kind: CellKind.Text, Text: [not '#', ..] }])
                || (row[demandIndex].IsEmpty && lastTimed is not null && !IsTimed(row) && !NumberReader.IsNumber(row.Cells[0])))
            {
                SummaryRows.Warn(reader.Sheet, row, "a note", log);
            }
            else if (isUnlabelledSum)
            {
                log.Fault(
                    reader.Sheet.Place(row.Cells[0]),
                    "This is the sum of the rows above. Remove it if it is a total, or else add a column of hours.");
            }
            else if (reader.Fits(row))
            {
                rows.Add(row);
                sumMw += value ?? 0;
            }
        }

        WarnOfGap(rows);
        return rows;
    }

    /// <summary>Without a column of times, nothing tells an empty row from an interval whose demand is missing.</summary>
    private void WarnOfGap(List<Row> rows)
    {
        if (times.Count == 0 && !reader.Table.Has(Field.Bus)
            && rows.Skip(1).Where((row, k) => row.Index > rows[k].Index + 1).FirstOrDefault() is { } after)
        {
            log.Warn(
                "intervalOrder", reader.Sheet.Place(after.Cells[0]), "The empty row before this is skipped, and counts as no interval.");
        }
    }

    /// <summary>A row of totals has its label where a time should be, and may add up the counts beside that.</summary>
    private bool IsTimed(Row row) =>
        !(times is [{ Part: not TimePart.Label } first, ..] && first.Index == row.Cells[0].Column && SummaryRows.IsLabel(row.Cells[0]))
        && times.Any(time => row[time.Index] is { IsEmpty: false } cell && (char.IsDigit(cell.Text[0]) || time.Reads(cell)));
}
