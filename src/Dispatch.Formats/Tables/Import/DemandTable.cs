using Dispatch.Core.Model;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

internal sealed record DemandSeries(Series<double> DemandMw, double? IntervalMinutes);

/// <summary>Reads total demand from a table with a row for each interval.</summary>
internal static class DemandTable
{
    /// <summary>With fewer rows above it, a value may well be their sum by chance.</summary>
    private const int RowsThatMakeATotal = 3;

    public static bool IsNamedSo(Sheet sheet) => Heading.Parse(sheet.Name)?.Field == Field.Demand;

    public static DemandSeries? Read(Sheet sheet, Table? found, ImportSettings settings, ImportLog log)
    {
        if ((found?.Has(Field.Demand) == true ? found : WithoutHeading(sheet, found)) is not { } table)
        {
            Ask(sheet, found, [.. found?.OtherTitles.Where(found.HasNumbersUnder) ?? []], log);
            return null;
        }

        if (table.Find(Field.Bus) is { } bus)
        {
            log.Fault(
                table.Sheet.Place(bus.Title),
                "A table gives total demand, with a row for each interval. Demand by bus goes in a job's busDemandMw.");
            return null;
        }

        if (table.Columns.Where(column => column.Field == Field.Demand).ToList() is { Count: > 1 } several)
        {
            Ask(sheet, table, several.ConvertAll(column => column.Title), log);
            return null;
        }

        var reader = new TableReader(
            table, [.. table.Columns.Where(column => column.Field is Field.Demand or Field.Time)], settings.DecimalMark, log);
        var demand = table.Columns.First(column => column.Field == Field.Demand);
        var rows = IntervalRows(reader, demand, log);
        if (rows.Count is 0 or > Limits.Intervals)
        {
            log.Fault(table.Place, $"The table has {rows.Count:N0} rows of demand, and needs from 1 to {Limits.Intervals:N0}.");
            return null;
        }

        double[] demandMw = [.. rows.Select(row => reader.Read(row[demand.Index], demand, "this interval"))];
        foreach (var (row, _) in rows.Zip(demandMw).Where(interval => Math.Abs(interval.Second) > Limits.PowerMw))
        {
            log.Fault(table.Sheet.Place(row[demand.Index]), $"Demand is at most {Limits.PowerMw:N0} MW.");
        }

        WarnOfGap(reader, rows, log);
        return new DemandSeries(
            demandMw is [var only] ? new Series<double>(only) : demandMw, TimeColumn.IntervalMinutes(reader, rows, log));
    }

    private static void Ask(Sheet sheet, Table? table, List<Cell> titles, ImportLog log) => log.Ask(
        table?.Place ?? sheet.Place(),
        $"It is not clear which column is the demand: {ImportLog.List(titles.Select(title => title.Quoted))}. "
        + "Name it with the option column, as HEADING=demandMw.",
        ColumnMap.Option,
        table is null ? [] : titles.ConvertAll(title => ColumnMap.Candidate(table, title, "demandMw")));

    /// <summary>A sheet named after demand may have just one column in MW, under any heading, or be a bare column of numbers.</summary>
    private static Table? WithoutHeading(Sheet sheet, Table? found)
    {
        if (sheet.Rows is not [var first, ..])
        {
            return null;
        }

        if (sheet.Cells.All(cell => cell.Column == first.Cells[0].Column && NumberReader.IsNumber(cell)))
        {
            var title = first.Cells[0] with { Text = sheet.Name };
            return new Table(
                sheet, first, [new Column(title, new Heading(Field.Demand, 0, Heading.Split(sheet.Name).UnitOfMeasure))], sheet.Rows);
        }

        var table = found ?? new Table(sheet, first, [], [.. sheet.Rows.Skip(1)]);
        return table.OtherTitles.Select(AsDemand).Where(column => column.Measure?.Dimension == Dimension.Power).ToList() is [var only]
            ? table with { Columns = [.. table.Columns, only] }
            : null;
    }

    private static Column AsDemand(Cell title) =>
        new(title, new Heading(Field.Demand, 0, Heading.Split(title.Text) switch { (var name, "") => name, var (_, unit) => unit }));

    private static List<Row> IntervalRows(TableReader reader, Column demand, ImportLog log)
    {
        List<Row> rows = [];
        var sumMw = 0.0;
        var last = reader.Table.Rows.LastOrDefault(row => row.Cells.Any(cell => char.IsDigit(cell.Text[0]) || NumberReader.IsNumber(cell)));
        foreach (var row in reader.Table.Rows)
        {
            var value = reader.Numbers.Peek(row[demand.Index]);
            var isUnlabelledSum = ReferenceEquals(row, last) && row.Cells.Count == 1 && rows.Count >= RowsThatMakeATotal
                && SummaryRows.IsSum(value, sumMw);
            if ((SummaryRows.IsLabelled(row) && !IsTimed(reader, row)) || (isUnlabelledSum && rows[^1].Cells.Count > 1))
            {
                SummaryRows.Warn(reader.Sheet, row, "a total", log);
            }
            else if (row.Index > last?.Index && row.Cells is [{ Kind: CellKind.Text, Text: [not '#', ..] }])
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

        return rows;
    }

    /// <summary>Without a column of times, nothing tells an empty row from an interval whose demand is missing.</summary>
    private static void WarnOfGap(TableReader reader, List<Row> rows, ImportLog log)
    {
        if (reader[Field.Time] is null && rows.Skip(1).Where((row, k) => row.Index > rows[k].Index + 1).FirstOrDefault() is { } after)
        {
            log.Warn(
                "intervalOrder", reader.Sheet.Place(after.Cells[0]), "The empty row before this is skipped, and counts as no interval.");
        }
    }

    private static bool IsTimed(TableReader reader, Row row) =>
        reader.Used.Any(column => column.Field == Field.Time && row[column.Index].Text is [var first, ..] && char.IsDigit(first));
}
