using Dispatch.Core.Model;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

/// <summary>Works out what each sheet holds, from its content before its name, and puts a system together from them.</summary>
internal sealed class TableImport(IReadOnlyList<Sheet> sheets, ImportSettings settings, ImportLog log)
{
    private const string PlainHeader = "id,minMw,maxMw,quadratic,linear,constant";

    private readonly ILookup<Role, (Sheet Sheet, Table? Table)> byRole =
        sheets.SelectMany(SharedSheet.Split).ToLookup(found => RoleOf(found.Sheet, found.Table));

    private enum Role
    {
        Units,

        /// <summary>Further columns for the units, by id: their zones, say.</summary>
        UnitDetails,
        Losses,
        Demand,
        Unknown,
    }

    /// <param name="given">The system, where a file that is no table has given it.</param>
    public (SystemDraft? Draft, DemandSeries? Demand) Read(SystemDraft? given)
    {
        var draft = given ?? ReadUnits();
        Role[] leftOver = given is null ? [Role.Unknown] : [Role.Units, Role.UnitDetails, Role.Unknown];
        foreach (var (sheet, _) in leftOver.SelectMany(role => byRole[role]))
        {
            SetAside(sheet, given is null ? "units, losses or demand" : "losses or demand, which is all that can be added to this system");
        }

        if (draft is not null && byRole[Role.Losses].Select(found => found.Sheet).ToList() is [_, ..] lossSheets)
        {
            draft = new LossTable(lossSheets, settings, log).AddTo(draft);
        }

        var demand = Choose(Role.Demand, "demand") is var (demandSheet, table) ? DemandTable.Read(demandSheet, table, settings, log) : null;
        return (draft, demand);
    }

    /// <summary>The headings of the tables on a sheet.</summary>
    public static IEnumerable<Cell> TitlesOf(Sheet sheet) =>
        SharedSheet.Split(sheet).SelectMany(found => found.Table?.Titles.Select(found.Table.Sheet.Upright) ?? []);

    private static Role RoleOf(Sheet sheet, Table? table) => table switch
    {
        not null when table.Has(Field.MaxMw) && table.Has(Field.MinMw) && !table.Has(Field.Time) => Role.Units,
        not null when (table.Has(Field.MaxMw) || table.Has(Field.MinMw)) && CostColumns.AreIn(table) => Role.Units,
        not null when table.Has(Field.Demand) => Role.Demand,
        _ when LossTable.IsNamedSo(sheet) => Role.Losses,
        _ when DemandTable.IsNamedSo(sheet) => Role.Demand,
        not null when table.Has(Field.Id) && UnitTable.HasDetails(table) => Role.UnitDetails,
        not null when table.Has(Field.Time) && table.OtherTitles.Any(table.HasNumbersUnder) && sheet.SheetName is null => Role.Demand,
        _ => LossTable.Resembles(sheet) ? Role.Losses : Role.Unknown,
    };

    private SystemDraft? ReadUnits()
    {
        var details = byRole[Role.UnitDetails].Select(found => found.Table).OfType<Table>().ToList();
        if (Choose(Role.Units, "units") is (_, { } table))
        {
            return new UnitTable(settings, log).Read(table, details);
        }

        // A table with costs but no limits is more likely the units with a column missing than a second table without a first.
        if (details.Find(CostColumns.AreIn) is { } partial)
        {
            return new UnitTable(settings, log).Read(partial, []);
        }

        if (sheets.Count > 0 && byRole.All(role => role.Key is Role.Losses or Role.Demand))
        {
            throw new ImportException(
                "", $"The tables give only losses or demand. Add the units, under a header such as {PlainHeader}.", FaultKind.Invalid);
        }

        var first = byRole[Role.Unknown].Select(found => found.Sheet).Concat(sheets).FirstOrDefault();
        var cells = first is { Rows: [var row, ..] } ? row.Cells : [];
        var place = (cells is [var corner, ..] ? first?.Place(corner) : first?.Place()) ?? "";
        var found = cells.Count == 0
            ? "and the file is empty"
            : $"but this table begins with {ImportLog.List([.. cells.Take(8).Select(cell => cell.Quoted)])}";
        throw new ImportException(
            place, $"There is no table of units. It needs a header such as {PlainHeader}, {found}.", FaultKind.Invalid);
    }

    /// <summary>The only sheet in a role, or of several the only one that is named after it.</summary>
    private (Sheet Sheet, Table? Table)? Choose(Role role, string name)
    {
        var candidates = byRole[role].ToList();
        if (candidates.Count <= 1)
        {
            return candidates is [var only] ? only : null;
        }

        var others = candidates.FindAll(found => !found.Sheet.Name.Trim().Equals(name, StringComparison.OrdinalIgnoreCase));
        if (others.Count != candidates.Count - 1 || others.Exists(found => found.Sheet.SheetName is null))
        {
            throw new ImportException(
                candidates[1].Sheet.Place(),
                $"Both {ImportLog.Quote(candidates[0].Sheet.Name)} and {ImportLog.Quote(candidates[1].Sheet.Name)} are tables of {name}. "
                + $"Join them, remove one, or in a workbook name the right sheet '{name}'.",
                FaultKind.Invalid);
        }

        foreach (var (sheet, _) in others)
        {
            log.Warn("unusedSheet", sheet.Place(), $"The sheet {ImportLog.Quote(sheet.Name)} is not used, as another is named '{name}'.");
        }

        return candidates.Except(others).Single();
    }

    /// <summary>A workbook may well have other sheets, but a file was sent for a reason.</summary>
    private void SetAside(Sheet sheet, string expected)
    {
        if (sheet.SheetName is null)
        {
            log.Fault(sheet.Place(), $"This file is not a table of {expected}. A demand series needs a heading such as demandMw.");
        }
        else
        {
            log.Warn(
                "unusedSheet", sheet.Place(), $"The sheet {ImportLog.Quote(sheet.Name)} is not used: it is not a table of {expected}.");
        }
    }
}
