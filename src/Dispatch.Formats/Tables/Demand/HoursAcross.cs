using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;
using Dispatch.Formats.Tables.Times;

namespace Dispatch.Formats.Tables.Demand;

/// <summary>Turns a table with a row for each day or bus, and a column for each hour, into one with a row for each figure.</summary>
internal static class HoursAcross
{
    /// <summary>Fewer numbered columns beside a date are more likely regions.</summary>
    private const int FewestNumberedHours = 23;

    /// <returns>The table itself where it is not of this kind.</returns>
    public static Table Unfold(Table table, BusNames buses)
    {
        var titles = table.Header.Cells;
        var hours = titles.Where(title => TimeText.Parse(title.Text)?.ClockMinutes is not null || TimeColumn.IsHourLabel(title)).ToList();
        var numbers = titles.Where(NumberReader.IsNumber).ToList();
        var isCounted = numbers.Count > 1 && TimeColumn.CountIn(numbers[0]) is (0 or 1) and { } first
            && numbers.Index().All(title => TimeColumn.CountIn(title.Item) == first + title.Index)
            && (table.Has(Field.Bus)
                || (numbers.Count >= FewestNumberedHours && !numbers.TrueForAll(title => buses.Ids.Contains(title.Text))));
        var across = hours.Count > 1 ? hours : isCounted ? numbers : [];
        return across.Count > 0 && !titles.Any(title => title.Meaning?.Field == Field.Demand) && HasOneRowADay(table)
            ? Unfold(table, across, across == hours ? "Hour" : "Period")
            : table;
    }

    private static bool HasOneRowADay(Table table)
    {
        var times = TimeColumn.In(table);
        return (times.Count > 0 || table.Has(Field.Bus)) && times.TrueForAll(column => column.Part switch
        {
            TimePart.Stamp => !new StampColumn(column, table.Rows).HasClock,
            TimePart.Hour or TimePart.Minute or TimePart.Period => false,
            _ => true,
        });
    }

    private static Table Unfold(Table table, List<Cell> across, string timeHeading)
    {
        var taken = across.Select(title => title.Column).ToHashSet();
        var (timeColumn, demandColumn) = (across[0].Column, across[1].Column);
        var labels = table.Header.Cells.Where(title => !taken.Contains(title.Column)).ToList();
        List<int> kept =
            [.. table.AllTitles.Select(title => title.Column).Where(column => !taken.Contains(column)).Take(Heading.MostColumns)];
        List<Cell> cells =
        [
            .. labels,
            across[0] with { Text = timeHeading },
            across[1] with { Text = "Demand", Meaning = Heading.OfTarget("demandMw") },
        ];
        Dictionary<(int, int), Cell> origins = [];
        var next = table.Header.Index;
        var budget = new CellBudget();
        foreach (var row in table.Rows)
        {
            // An empty cell is an hour that the day does not have. If it should, the times show the gap.
            foreach (var title in across.Where(title => !row[title.Column].HasNoValue))
            {
                next++;
                budget.Spend(kept.Count + 2, table.Sheet.FileName);
                kept.ForEach(column => Move(row[column], column, row[column]));
                Move(title, timeColumn, row[title.Column]);
                Move(row[title.Column], demandColumn, row[title.Column]);
            }
        }

        return Table.Below(table.Sheet with { Rows = Row.Group(cells.Where(cell => !cell.IsEmpty)), Origins = origins }, 0);

        void Move(Cell cell, int column, Cell origin)
        {
            cells.Add(cell with { Row = next, Column = column });
            origins[(next, column)] = origin;
        }
    }
}
