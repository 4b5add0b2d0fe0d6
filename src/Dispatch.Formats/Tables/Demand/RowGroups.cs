using Dispatch.Core.Model;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;
using Dispatch.Formats.Tables.Times;

namespace Dispatch.Formats.Tables.Demand;

/// <summary>The rows of one series in a table that holds several, one below or among the other.</summary>
/// <param name="Bus">Null where the series is the system's demand, or a part of that.</param>
internal sealed record RowGroup(string? Bus, List<Row> Rows);

/// <summary>Parts a table's rows by bus, or by the areas that the user has chosen. Where others share a time, it asks.</summary>
internal sealed class RowGroups(Table table, IReadOnlyList<TimeColumn> times, BusNames buses, ImportSettings settings, ImportLog log)
{
    /// <summary>The columns that tell the series apart.</summary>
    public List<Cell> Titles { get; private set; } = [];

    /// <returns>Empty after a fault.</returns>
    public List<RowGroup> Find(List<Row> all, IReadOnlyList<DemandColumn> demand)
    {
        var faultCount = log.Faults.Count;
        (var rows, Titles) = settings.Where.Apply(table, all, log);
        List<Cell> labels =
        [
            .. table.AllTitles.Where(title => title.Meaning?.Field != Field.Ignored)
                .ExceptBy(times.Select(time => time.Index).Concat(demand.Select(column => column.Index)), title => title.Column)
                .Take(Heading.MostColumns),
        ];
        var bus = demand.Any(column => column.Bus is not null) ? null : BusColumn(labels, rows);
        if (bus is { } busTitle)
        {
            Titles.Add(busTitle);

            // Several loads may share a bus, each under its own name.
            Titles.AddRange(table.Columns.Where(column => column.Field == Field.Id).Select(column => column.Title));
        }

        List<RowGroup> groups =
        [
            .. rows.GroupBy(row => string.Join('\n', Titles.Select(title => row[title.Column].Text)))
                .Select(group => new RowGroup(bus is { } title ? BusOf(group.First()[title.Column]) : null, [.. group])),
        ];
        if (groups is [var first, ..] && Divider([.. labels.Except(Titles)], first.Rows) is { } divider)
        {
            Ask(divider, first.Rows);
        }
        else if (times.Count == 0 && bus is { } column && groups.Find(group => group.Rows.Count > 1) is { } repeated)
        {
            var cell = repeated.Rows[1][column.Column];
            log.Fault(table.Sheet.Place(cell), $"Bus {cell.Quoted} has a second row. Add a column of times, or of the loads' names.");
        }

        return log.Faults.Count == faultCount ? groups : [];
    }

    /// <summary>A group's rows in the order of another's, matched by their times.</summary>
    /// <returns>Null after a fault.</returns>
    public List<Row>? Align(RowGroup group, RowGroup model, IReadOnlyList<Row> ordered)
    {
        var byTime = group.Rows.GroupBy(TimeOf).ToDictionary(same => same.Key, same => new Queue<Row>(same));
        Dictionary<Row, Row> partners = [];
        foreach (var row in model.Rows)
        {
            if (byTime.GetValueOrDefault(TimeOf(row))?.TryDequeue(out var partner) != true || partner is null)
            {
                return Unmatched(row, group.Rows[0]);
            }

            partners[row] = partner;
        }

        return byTime.Values.SelectMany(rest => rest).FirstOrDefault() is { } extra
            ? Unmatched(extra, model.Rows[0])
            : [.. ordered.Select(row => partners[row])];
    }

    private List<Row>? Unmatched(Row row, Row other)
    {
        var name = ImportLog.List(Titles.Select(title => other[title.Column].Quoted));
        var cell = times is [var time, ..] ? row[time.Index] : row.Cells[0];
        log.Fault(table.Sheet.Place(cell), $"{name} has no row for the time of this one.");
        return null;
    }

    /// <summary>A number names a bus only under a heading that says so, since areas are numbered too.</summary>
    private Cell? BusColumn(List<Cell> labels, List<Row> rows)
    {
        var titles = labels.OrderBy(title => title.Meaning is null).Where(title =>
            (Heading.Of(title)?.Field == Field.Bus || !table.HasNumbersUnder(title))
            && rows.TrueForAll(row => buses.Find(row[title.Column].Text) is not null));
        var headed = labels.Except(Titles).Where(title => buses.Ids.Count > 0 && Heading.Of(title)?.Field == Field.Bus);
        return titles.Concat(headed).Cast<Cell?>().FirstOrDefault();
    }

    private string? BusOf(Cell cell)
    {
        var bus = buses.Find(cell.Text);
        if (bus is null)
        {
            log.Fault(table.Sheet.Place(cell), buses.Complaint(cell.Text));
        }

        return bus;
    }

    /// <summary>The column that best tells apart the rows that share a time. Under even times it must name areas, not days.</summary>
    private Cell? Divider(List<Cell> labels, List<Row> all)
    {
        List<Row> rows = [.. all.Take(2 * Limits.Intervals)];
        var keys = rows.ConvertAll(TimeOf);
        var counts = keys.CountBy(key => key).Select(key => key.Value).ToList();
        if (labels.Count == 0 || (counts.Count == rows.Count && all.Count == rows.Count))
        {
            return null;
        }

        var areEven = new TableTimes(times, rows, settings.DateOrder, _ => false).AreEven && all.Count == rows.Count;
        var dividers =
            from title in labels
            let isArea = Heading.Of(title)?.Field == Field.Bus || DemandWords.SuggestArea(title.Text)
            where isArea || (!areEven && !table.HasNumbersUnder(title))
            let values = rows.Select(row => row[title.Column].Text).ToList()
            let pairCount = keys.Zip(values).Distinct().Count()
            where 2 * pairCount >= 3 * counts.Count && (isArea || values.Distinct().Count() <= counts.Max())
            orderby pairCount descending, isArea descending
            select (Cell?)title;
        return dividers.FirstOrDefault();
    }

    private void Ask(Cell title, List<Row> rows)
    {
        var values = rows.Select(row => row[title.Column]).Where(cell => !cell.IsEmpty).DistinctBy(cell => cell.Text).ToList();
        var detail = Heading.Of(title)?.Field == Field.Bus && buses.Ids.Count == 0
            ? $"{title.Quoted} lists buses, and the system has none, so it can take no busDemandMw."
            : $"The table has a series for each {title.Quoted}: {ImportLog.List(values.Select(value => value.Quoted))}.";
        log.Ask(
            table.Sheet.Place(title),
            $"{detail} Choose with the option where, as HEADING=VALUE, or add all of them up with HEADING={ColumnMap.Every}.",
            RowFilter.Option,
            [
                .. values.Take(ColumnMap.MostCandidates).Select(value => value.Text.ReplaceLineEndings(" "))
                    .Select(text => Answer(text, text)),
                Answer("The sum of all", ColumnMap.Every),
            ]);

        ImportCandidate Answer(string label, string value) => ColumnMap.Candidate(table, title, value) with { Label = label };
    }

    private string TimeOf(Row row) => string.Join('\n', times.Select(time => row[time.Index].Text));
}
