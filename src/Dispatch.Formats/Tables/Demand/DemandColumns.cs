using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Import;
using Dispatch.Formats.Tables.Sheets;
using Dispatch.Formats.Tables.Times;

namespace Dispatch.Formats.Tables.Demand;

/// <summary>A column of demand: the system's, a part of that, or one bus's.</summary>
/// <param name="IsEnergy">Whether it is in MWh for each interval, not in MW.</param>
internal sealed record DemandColumn(Column Column, string? Bus, bool IsEnergy)
{
    public int Index => Column.Index;
}

/// <summary>Chooses the columns that hold demand, and asks where several could be meant.</summary>
internal sealed class DemandColumns(Table table, IReadOnlyList<TimeColumn> times, BusNames buses, ColumnMap map, ImportLog log)
{
    private readonly Dictionary<int, Column> known = table.Columns.ToDictionary(column => column.Index);

    /// <returns>Empty after a fault.</returns>
    public List<DemandColumn> Choose()
    {
        List<Cell> mapped = [.. table.AllTitles.Where(title => title.Meaning?.Field == Field.Demand)];
        if (mapped.Count > 0)
        {
            return Mapped(mapped);
        }

        List<Cell> named = [.. table.Columns.Where(column => column.Field == Field.Demand).Select(column => column.Title)];
        var numeric = table.AllTitles.ExceptBy(times.Select(time => time.Index), title => title.Column).Where(MayBeDemand).ToList();
        List<Cell> ofBuses = table.Has(Field.Bus) ? [] : [.. numeric.Except(named).Where(title => buses.Find(title.Text) is not null)];
        List<Cell> others = [.. numeric.Except(named).Except(ofBuses).Where(title => !IsSomethingElse(title, numeric))];
        if (ofBuses.Count > 0 && named.TrueForAll(title => IsSumOf(title, ofBuses))
            && others.TrueForAll(title => DemandWords.SayTotal(title.Text)))
        {
            return ofBuses.ConvertAll(title => ColumnOf(title, buses.Find(title.Text)));
        }

        var rivals = others.Where(title => named.Count == 0 || DemandWords.SuggestDemand(title.Text));
        List<Cell> candidates = [.. named.Concat(ofBuses).Concat(rivals).OrderBy(title => title.Column)];
        if (map.SumsDemand && candidates.Count > 0)
        {
            return Parts(candidates).ConvertAll(title => ColumnOf(title, null));
        }

        if (named is [var plain] && ofBuses.Count == 0 && (candidates.Count == 1 || !DemandWords.AreQualified(plain.Text)))
        {
            return [ColumnOf(plain, null)];
        }

        if (Unnamed(candidates) is { } only)
        {
            return [ColumnOf(only, null)];
        }

        Ask(candidates.Count > 0 ? candidates : numeric);
        return [];
    }

    /// <summary>A total beside its parts must not be added to them.</summary>
    private static List<Cell> Parts(List<Cell> titles) =>
        titles.FindAll(title => !DemandWords.SayTotal(title.Text)) is { Count: > 1 } parts ? parts : titles;

    private bool MayBeDemand(Cell title) =>
        title.Meaning is null && known.GetValueOrDefault(title.Column)?.Field is not (Field.Bus or Field.Id)
        && table.HasNumbersUnder(title);

    /// <summary>By its heading, or because it numbers the rows, or only repeats its heading as a record's version does.</summary>
    private bool IsSomethingElse(Cell title, List<Cell> numeric)
    {
        var isBookkeeping = (title == numeric[0] && table.CountsUpUnder(title))
            || (times is [var time, ..] && title.Column < time.Index && table.Rows[0][title.Column].Text == title.Text);
        return DemandWords.SuggestOther(title.Text)
            || (isBookkeeping && numeric.Count > 1 && DemandWords.UnitIn(title.Text) is null && !DemandWords.SuggestDemand(title.Text));
    }

    private bool IsSumOf(Cell total, List<Cell> parts) => SummaryRows.IsSum(Number(total), parts.Sum(Number));

    private double Number(Cell title) =>
        NumberText.Parse(table.Rows[0][title.Column].Text) is var number ? number.WithPoint ?? number.WithComma ?? 0 : 0;

    /// <summary>The one column that is left, or on a sheet named after demand the one in MW.</summary>
    private Cell? Unnamed(List<Cell> candidates)
    {
        var isNamed = DemandWords.SuggestDemand(table.Sheet.Name);
        if (isNamed && candidates.Count > 1 && candidates.FindAll(title => DemandWords.UnitIn(title.Text) is not null) is [var inMw]
            && DemandTable.IsNamedSo(table.Sheet) && !candidates.Exists(title => title != inMw && DemandWords.SuggestDemand(title.Text)))
        {
            return inMw;
        }

        if (candidates is not [var only])
        {
            return null;
        }

        if (!isNamed && !DemandWords.SuggestDemand(only.Text))
        {
            log.Warn("demandColumn", table.Sheet.Place(only), $"{only.Quoted} is read as the demand, since no other column could be.");
        }

        return only;
    }

    private List<DemandColumn> Mapped(List<Cell> titles)
    {
        var columns = titles.ConvertAll(title => ColumnOf(title, title.Meaning?.Bus));
        var faultCount = log.Faults.Count;
        var isByBus = columns.Exists(column => column.Bus is not null);
        foreach (var column in columns.Where(column => column.Bus is null ? isByBus : !buses.Ids.Contains(column.Bus)))
        {
            log.Fault(table.Sheet.Place(column.Column.Title), column.Bus is null
                ? $"{column.Column.Name} is mapped to total demand, and other columns to buses. Map each to its bus."
                : buses.Complaint(column.Bus));
        }

        return log.Faults.Count == faultCount ? columns : [];
    }

    /// <summary>The unit is the user's, or else in the heading, the row below it, or the name of a sheet without headings.</summary>
    private DemandColumn ColumnOf(Cell title, string? bus)
    {
        var heading = known.GetValueOrDefault(title.Column) is { Field: Field.Demand } column ? column.Heading : null;
        var stated = title.Meaning is { Bus: null, Target: { } target } ? Heading.Split(target).UnitOfMeasure : "";
        var unit = stated.Length > 0 ? stated
            : DemandWords.UnitIn(title.Text) ?? DemandWords.UnitIn(table.Units?[title.Column].Text ?? "")
            ?? (table.IsHeaded(title) ? null : DemandWords.UnitIn(table.Sheet.Name))
            ?? (title.Meaning is null || DemandWords.SuggestOther(title.Text) ? heading?.UnitOfMeasure : null) ?? "";
        var isEnergy = unit is "kwh" or "mwh" or "gwh";
        return new(new Column(title, new Heading(Field.Demand, 0, isEnergy ? unit[..^1] : unit)), bus, isEnergy);
    }

    private void Ask(List<Cell> titles)
    {
        var candidates = ColumnMap.Candidates(table, titles, "demandMw");
        var detail = titles switch
        {
            [] => "No column holds numbers that could be the demand.",
            [var only] => $"{only.Quoted} does not look like demand in MW. If it is, say so with the option column, as HEADING=demandMw.",
            _ => $"It is not clear which column is the demand: {ImportLog.List(titles.Select(title => title.Quoted))}. "
                + "Name it with the option column, as HEADING=demandMw.",
        };
        if (titles.Count > 1 && !titles.Exists(title => DemandWords.SuggestOther(title.Text) || DemandWords.AreQualified(title.Text)))
        {
            var parts = ImportLog.List(Parts(titles).Select(title => title.Text.ReplaceLineEndings(" ")));
            candidates.Add(new($"The sum of {parts}", $"{ColumnMap.Every}=demandMw"));
            detail += $" Columns that are named so are added up, and {ColumnMap.Every}=demandMw adds all.";
        }

        log.Ask(titles is [var first, ..] ? table.Sheet.Place(first) : table.Place, detail, ColumnMap.Option, candidates);
    }
}
