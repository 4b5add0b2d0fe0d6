using System.Text.RegularExpressions;
using Dispatch.Core.Model;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Demand;
using Dispatch.Formats.Tables.Sheets;
using Dispatch.Formats.Tables.Times;

namespace Dispatch.Formats.Tables.Import;

internal enum Role
{
    Units,

    /// <summary>Further columns for the units, by id: their zones, say.</summary>
    UnitDetails,
    Losses,
    Demand,

    /// <summary>Numbers beside times or buses, under no heading that is known. They may be demand.</summary>
    Series,
    Unknown,
}

/// <summary>A sheet, or one part of a sheet that holds several tables, and what it is taken for.</summary>
internal sealed record SheetPart(Sheet Sheet, Table? Table, Role Role)
{
    public bool IsFile => Sheet.SheetName is null;
}

/// <summary>Works out what each sheet holds, from its content before its name.</summary>
internal static partial class SheetRoles
{
    /// <summary>What can be told before the units are known. The rest is <see cref="Role.Unknown"/>.</summary>
    public static IEnumerable<SheetPart> Of(Sheet whole) => SharedSheet.Split(whole).Select(part =>
    {
        var role = RoleOf(part.Sheet, part.Table);
        var table = role is Role.Demand or Role.Unknown ? DemandLayout.Find(part.Sheet, part.Table) : part.Table;
        return new SheetPart(part.Sheet, table ?? (role == Role.Demand ? DemandLayout.Plain(part.Sheet) : null), role);
    });

    /// <summary>Takes an unknown sheet for a B matrix or a series, where it looks like one in this system.</summary>
    public static SheetPart Within(PowerSystem system, SheetPart part, BusNames buses, ColumnMap map)
    {
        if (part.Role != Role.Unknown || part.Sheet.Rows.Count == 0 || ListsLines(part.Sheet))
        {
            return part;
        }

        var table = part.Table ?? DemandLayout.Plain(part.Sheet);
        var isSeries = part.Table is not null || (part.IsFile && map.SumsDemand)
            || table.Header.Cells.All(title => table.IsHeaded(title) && buses.Find(title.Text) is not null);
        return LossTable.Resembles(part.Sheet, [.. system.Units.Select(unit => unit.Id)]) ? part with { Role = Role.Losses }
            : isSeries ? part with { Table = table, Role = Role.Series }
            : part;
    }

    /// <summary>The headings of the tables on a sheet.</summary>
    public static IEnumerable<Cell> TitlesOf(Sheet sheet) => Of(sheet)
        .Select(part => part.Table ?? (part is { Role: Role.Unknown, Sheet.Rows.Count: > 0 } ? DemandLayout.Plain(part.Sheet) : null))
        .OfType<Table>()
        .SelectMany(table => table.Titles.Concat(table.Header.Cells).Distinct().Where(table.IsHeaded).Select(table.Sheet.Upright));

    private static Role RoleOf(Sheet sheet, Table? table) => table switch
    {
        not null when table.Columns.Any(column => column is { IsMapped: true, Field: Field.MaxMw or Field.NominalMw }) => Role.Units,
        _ when sheet.Cells.Any(cell => cell.Meaning?.Field == Field.Demand) => Role.Demand,
        not null when table.Has(Field.MinMw) && CostColumns.AreIn(table) && !table.Has(Field.Demand) => Role.Units,
        _ when ListsLines(sheet) => Role.Unknown,
        not null when table.Has(Field.Demand) && !table.Has(Field.Id) && table.Has(Field.MaxMw) && HasClock(table) => Role.Demand,
        not null when table.Has(Field.MaxMw) && table.Has(Field.MinMw) && !table.Has(Field.Time) => Role.Units,
        not null when (table.Has(Field.MaxMw) || table.Has(Field.MinMw)) && CostColumns.AreIn(table) => Role.Units,
        not null when table.Has(Field.NominalMw) && (CostColumns.AreIn(table) || sheet.SheetName is null) => Role.Units,
        not null when table.Has(Field.Demand) => Role.Demand,
        _ when LossTable.IsNamedSo(sheet) => Role.Losses,
        _ when DemandTable.IsNamedSo(sheet) && sheet.Rows.Count > 0 => Role.Demand,
        not null when table.Has(Field.Id) && UnitTable.HasDetails(table) && !IsSeriesByName(table) => Role.UnitDetails,
        _ => Role.Unknown,
    };

    /// <summary>A name and a price are no unit's details where the name recurs over time.</summary>
    private static bool IsSeriesByName(Table table) =>
        table.Find(Field.Id) is { } id && table.Rows.DistinctBy(row => row[id.Index].Text).Count() < table.Rows.Count && HasClock(table);

    private static bool HasClock(Table table) =>
        TimeColumn.In(table).Exists(column => column.Part == TimePart.Stamp && new StampColumn(column, table.Rows).HasClock);

    /// <summary>A header with both ends of a line. A bare From and To are also a zone's edges, so they need a line's figure too.</summary>
    private static bool ListsLines(Sheet sheet) => sheet.Rows.Take(Table.MostTitleRows).Any(row =>
    {
        var names = row.Cells.Take(Heading.MostColumns).Select(cell => Heading.Split(cell.Text).Name).ToList();
        return names.Count(BusAtAnEnd().IsMatch) == 2
            || (names.Contains("from") && names.Contains("to") && names.Exists(LineFigure().IsMatch));
    });

    [GeneratedRegex("^((from|to|start|end|sending|receiving|f|t)(bus|node)|(bus|node)(from|to))(id|no|number)?$")]
    private static partial Regex BusAtAnEnd();

    [GeneratedRegex("^([rx](pu|ohm)?|reactance|resistance|susceptance|rating|ratea|length|line|lineid|branch)$")]
    private static partial Regex LineFigure();
}
