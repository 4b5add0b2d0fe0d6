using System.Text.RegularExpressions;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Columns;

/// <summary>The part of a sheet from its header down.</summary>
/// <param name="Columns">Those whose headings are understood.</param>
/// <param name="Rows">The rows below the header.</param>
internal sealed partial record Table(Sheet Sheet, Row Header, IReadOnlyList<Column> Columns, IReadOnlyList<Row> Rows)
{
    /// <summary>How far down a sheet a header is looked for.</summary>
    private const int MostTitleRows = 50;

    /// <summary>Enough to tell what kind of column it is.</summary>
    private const int SampledCells = 50;

    public string Place => Sheet.Place(Header.Cells[0]);

    /// <summary>The header's cells, and where it has a gap, the cell above.</summary>
    public IReadOnlyList<Cell> Titles { get; private init; } = Header.Cells;

    /// <summary>Those that are not understood.</summary>
    public IEnumerable<Cell> OtherTitles => Titles.ExceptBy(Columns.Select(column => column.Index), cell => cell.Column);

    private int Score => Heading.Score(Header.Cells);

    /// <summary>Finds the header, which may run down the side where a table has a column for each unit or hour.</summary>
    /// <returns>Null where no heading is understood.</returns>
    public static Table? Find(Sheet sheet)
    {
        var upright = FindUpright(sheet);
        if (upright is not null && upright.Has(Field.MinMw) && upright.Has(Field.MaxMw))
        {
            return upright;
        }

        return new[] { upright, FindUpright(sheet.Transpose()) }.OfType<Table>()
            .MaxBy(table => (table.Score, !NumberReader.HasNumber(table.Header)));
    }

    public bool Has(Field field) => Columns.Any(column => column.Field == field);

    /// <summary>Whether a column holds numbers, apart from gaps and the odd word.</summary>
    public bool HasNumbersUnder(Cell title)
    {
        var cells = Rows.Select(row => row[title.Column]).Where(cell => !cell.HasNoValue).Take(SampledCells).ToList();
        return cells.Count > 0 && 2 * cells.Count(NumberReader.IsQuantity) >= cells.Count;
    }

    /// <summary>The column with the most preferred name.</summary>
    public Column? Find(Field field) => Columns.Where(column => column.Field == field).MinBy(column => column.Heading.Rank);

    private static Table? FindUpright(Sheet sheet)
    {
        var (best, bestScore, numbersSince) = (-1, 0, false);
        foreach (var (position, row) in sheet.Rows.Take(MostTitleRows).Index())
        {
            // Of equals, the last before the numbers is the header, and the others are titles.
            var score = Heading.Score(row.Cells);
            (best, bestScore, numbersSince) = score > bestScore || (score > 0 && score == bestScore && !numbersSince)
                ? (position, score, false)
                : (best, bestScore, numbersSince || NumberReader.HasNumber(row));
        }

        return best < 0 ? null : Below(sheet, IsLowerTier(sheet.Rows.ElementAtOrDefault(best + 1), sheet.Rows[best]) ? best + 1 : best);
    }

    /// <summary>Such as Min and Max under "Limits", in a header whose other names stand in the upper of its two rows.</summary>
    private static bool IsLowerTier(Row? row, Row upper) =>
        row?.Index == upper.Index + 1 && !NumberReader.HasNumber(row) && !Repeats(row, upper)
        && row.Cells.Take(Heading.MostColumns).Count(cell => Heading.Of(cell) is { Field: not (Field.Id or Field.Time) }) > 1;

    private static Table Below(Sheet sheet, int position)
    {
        var header = sheet.Rows[position];
        var groups = position > 0 && sheet.Rows[position - 1].Index == header.Index - 1 ? sheet.Rows[position - 1] : null;
        var units = sheet.Rows.ElementAtOrDefault(position + 1) is { } next && IsUnitsRow(next) ? next : null;
        var titles = header.Cells.Concat(groups?.Cells.Where(cell => header[cell.Column].IsEmpty) ?? []).Take(Heading.MostColumns).ToList();
        List<Column> columns = [.. titles.Select(title => ColumnOf(title, groups, units)).OfType<Column>().OrderBy(column => column.Index)];
        var mapped = columns.Where(column => column.IsMapped && column.Field is not (Field.Time or Field.Zones))
            .Select(column => (column.Field, column.Heading.Ordinal))
            .ToHashSet();
        columns.RemoveAll(column => !column.IsMapped && mapped.Contains((column.Field, column.Heading.Ordinal)));
        var precise = columns.Where(column => !column.Heading.IsLoose).Select(column => column.Field).ToHashSet();
        precise.UnionWith(precise.Contains(Field.B) ? [Field.Linear, Field.Constant] : []);
        columns.RemoveAll(column => column.Heading.IsLoose && precise.Contains(column.Field));
        List<Row> rows = [.. sheet.Rows.Skip(position + (units is null ? 1 : 2)).Where(row => !Repeats(row, header))];
        columns.RemoveAll(column => NamesAnArea(column, rows));
        return new Table(sheet, header, columns, rows) { Titles = titles };
    }

    /// <summary>
    /// A column headed just Zone, in which nothing looks like a range, holds areas of the market or counts a unit's zones.
    /// </summary>
    private static bool NamesAnArea(Column column, List<Row> rows) =>
        Heading.Key(column.Title.Text) == "zone" && column is { Field: Field.Zones, IsMapped: false }
        && !rows.Exists(row => TwoNumbers().IsMatch(row[column.Index].Text));

    /// <summary>A row above may add to a name, as "Zone 1" does over "from" and "to", and a row above or below may give the unit.</summary>
    private static Column? ColumnOf(Cell title, Row? groups, Row? units)
    {
        var group = groups?.Cells.LastOrDefault(cell => cell.Column <= title.Column).Text ?? "";
        var (groupName, groupUnit) = Heading.Split(group);
        var alone = Heading.Of(title);
        var joined = title.Meaning ?? Heading.Parse(groupName + title.Text);
        if ((joined is { Field: Field.ZoneFrom or Field.ZoneTo } ? joined : alone ?? joined) is not { } heading)
        {
            return null;
        }

        var fromGroup = Measure.Parse(groupUnit) is { } measure && measure.Dimension == Measure.DimensionOf(heading.Field) ? groupUnit : "";
        string[] sources = [heading.UnitOfMeasure, Heading.Key(units?[title.Column].Text ?? ""), fromGroup];
        return new Column(title, heading with { UnitOfMeasure = sources.FirstOrDefault(unit => unit.Length > 0, "") });
    }

    private static bool IsUnitsRow(Row row) => !NumberReader.HasNumber(row)
        && (row.Cells.Any(cell => Heading.Key(cell.Text) is var key && (key == "pu" || (key != "h" && Measure.Parse(key) is not null)))
            || (row.Cells[^1].Column > 0 && row.Cells.All(cell => cell.IsBlank)));

    /// <summary>As at the top of each printed page, or where two exports were joined.</summary>
    private static bool Repeats(Row row, Row header) =>
        row.Cells.Select(cell => cell.Text).SequenceEqual(header.Cells.Select(cell => cell.Text));

    [GeneratedRegex("[0-9][^0-9]+[0-9]")]
    private static partial Regex TwoNumbers();
}
