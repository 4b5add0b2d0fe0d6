using Dispatch.Core.Model;
using Dispatch.Core.Validation;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

/// <summary>Reads a table with a row for each unit, and any tables that add columns to those units by id.</summary>
internal sealed class UnitTable(ImportSettings settings, ImportLog log)
{
    private static readonly Field[] Details =
    [
        Field.Quadratic, Field.Linear, Field.Constant, Field.Amplitude, Field.Frequency, Field.PreviousMw, Field.RampUp, Field.RampDown,
        Field.Ramp, Field.StartupMaxMw, Field.ShutdownMaxMw, Field.Zones, Field.ZoneFrom, Field.ZoneTo, Field.Online,
    ];

    private readonly List<UnitCells> units = [];
    private readonly HashSet<Field> fields = [];

    public static bool HasDetails(Table table) => Details.Any(table.Has) || CostColumns.AreIn(table);

    public SystemDraft? Read(Table table, IReadOnlyList<Table> detailTables)
    {
        var main = Open(table, [Field.MinMw, Field.MaxMw, .. Details]);
        var others = detailTables.Select(details => Open(details, Details)).ToList();
        if (!HasRequiredColumns(table))
        {
            return null;
        }

        ReadRows(main);
        others.ForEach(AddDetails);
        if (units.Count == 0)
        {
            log.Fault(table.Place, "The table has no units below its header.");
            return null;
        }

        var name = Path.GetFileNameWithoutExtension(table.Sheet.FileName);
        var system = new PowerSystem { Name = name?.Length <= Limits.NameLength ? name : null, Units = [.. units.Select(unit => unit.Read())] };
        return new SystemDraft(system, path => path is ["units", var index, .. var rest] && int.TryParse(index, out var unit)
            ? units[unit].Locate(rest)
            : table.Place);
    }

    /// <summary>A field belongs to the first table that has it, but zones add up.</summary>
    private TableReader Open(Table table, Field[] wanted)
    {
        var lettered = fields.Contains(Field.Linear) ? [] : CostColumns.Lettered(table, settings.Quadratic, log);
        List<Column> used =
        [
            .. table.Columns.Concat(lettered).Where(column => wanted.Contains(column.Field) && !fields.Contains(column.Field)),
            .. table.Find(Field.Id) is { } id ? [id] : Array.Empty<Column>(),
        ];
        fields.UnionWith(used.Select(column => column.Field).Except([Field.Zones, Field.ZoneFrom, Field.ZoneTo]));
        foreach (var edge in used.Where(column => ZoneCells.IsEdge(column) && ZoneCells.OtherEdge(column, used) is null))
        {
            log.Fault(table.Sheet.Place(edge.Title), $"{edge.Name} is one edge of a zone, and no column gives the other.");
        }

        return new TableReader(table, used, settings.DecimalMark, log);
    }

    private bool HasRequiredColumns(Table table)
    {
        List<Field> required = [Field.MinMw, Field.MaxMw, Field.Linear];
        if (fields.Contains(Field.Amplitude) || fields.Contains(Field.Frequency))
        {
            required.AddRange(Field.Amplitude, Field.Frequency);
        }

        var unknown = table.Header.Cells.Select(cell => cell.Text).Where(text => Heading.Parse(text) is null).ToList();
        foreach (var name in required.Except(fields).Select(field => FieldNames.Usual[field]))
        {
            var nearest = Spelling.Nearest(name, unknown);
            log.Fault(table.Place, $"The header has no column {name}." + (nearest is null ? "" : $" If it is {ImportLog.Quote(nearest)}, rename that."));
        }

        return fields.IsSupersetOf(required);
    }

    private void ReadRows(TableReader reader)
    {
        if (reader[Field.Id] is null)
        {
            log.Warn("idsMissing", reader.Table.Place, "The header has no column id, so the units are named G1, G2 and so on.");
        }

        var (totalMw, subtotalMw) = (0.0, 0.0);
        var last = reader.Table.Rows.LastOrDefault(row => HasQuantities(reader, row));
        foreach (var row in reader.Table.Rows)
        {
            var maxMw = reader.Numbers.Peek(CellOf(Field.MaxMw, row));
            var isSum = SummaryRows.IsSum(maxMw, totalMw) || SummaryRows.IsSum(maxMw, subtotalMw);
            var hasNoCost = reader[Field.Linear] is not null && CellOf(Field.Linear, row).HasNoValue;
            var hasNoId = reader[Field.Id] is not null && CellOf(Field.Id, row).IsEmpty;

            // A plant may be called Total or Peak, so a label alone does not make a row a total.
            if (!HasQuantities(reader, row))
            {
                SummaryRows.Warn(reader.Sheet, row, "a note", log);
            }
            else if (SummaryRows.IsLabelled(row) ? hasNoCost || maxMw is null || (isSum && units.Count > 1) || IsStaleTotal(row) : hasNoId && isSum)
            {
                SummaryRows.Warn(reader.Sheet, row, "a total", log);
                subtotalMw = 0;
            }
            else if (reader.Fits(row))
            {
                units.Add(new UnitCells(reader[Field.Id] is null ? $"G{units.Count + 1}" : CellOf(Field.Id, row).Text, reader, row, log));
                (totalMw, subtotalMw) = (totalMw + (maxMw ?? 0), subtotalMw + (maxMw ?? 0));
            }
        }

        Cell CellOf(Field field, Row row) => row[reader[field]?.Index ?? -1];

        bool IsStaleTotal(Row row) => ReferenceEquals(row, last) && SummaryRows.SaysOnlyTotal(row);
    }

    private void AddDetails(TableReader reader)
    {
        var byId = units.DistinctBy(unit => unit.Id).ToDictionary(unit => unit.Id);
        UnitCells? previous = null;
        foreach (var row in reader.Table.Rows.TakeWhile(_ => reader.Used.Count > 1 && !log.IsFull).Where(reader.Fits))
        {
            // A unit's second zone often stands on a row of its own, without the id.
            var id = row[reader[Field.Id]?.Index ?? -1];
            if ((id.IsEmpty ? previous : byId.GetValueOrDefault(id.Text)) is { } unit)
            {
                unit.Add(reader, row);
                previous = unit;
            }
            else if (row.Cells.Count == 1 || SummaryRows.IsLabelled(row))
            {
                SummaryRows.Warn(reader.Sheet, row, "a note or a total", log);
            }
            else
            {
                log.Fault(reader.Sheet.Place(id), $"There is no unit {ImportLog.Quote(id.Text)}.{Spelling.Hint(id.Text, byId.Keys)}");
            }
        }
    }

    /// <summary>A note is a comment, or a text or two. A row with more, or with a number, is meant as data.</summary>
    private static bool HasQuantities(TableReader reader, Row row) =>
        row.Cells[0].Text is not ['#', ' ', ..]
        && reader.Used.Any(column => column.Field != Field.Id && !row[column.Index].IsEmpty)
        && (row.Cells.Count > 2 || row.Cells.Any(NumberReader.IsNumber));
}
