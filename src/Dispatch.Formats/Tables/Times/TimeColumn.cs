using System.Text.RegularExpressions;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Times;

internal enum TimePart
{
    /// <summary>Dates, times of day or both.</summary>
    Stamp,
    Year,
    Month,
    Day,
    Hour,
    Minute,

    /// <summary>A count that does not say how long each is.</summary>
    Period,

    /// <summary>Each row's offset from UTC.</summary>
    Offset,

    /// <summary>Words under a heading of time, such as Peak and Night.</summary>
    Label,
}

/// <summary>A column that says when its rows are. Dates and times are known by their values, and bare numbers by their heading.</summary>
internal sealed partial record TimeColumn(Cell Title, TimePart Part)
{
    private const int SampledCells = 30;

    /// <summary>With fewer, numbers may rise evenly by chance.</summary>
    private const int FewestToCount = 3;

    private const string Kind = "(opr|operating|delivery|trading|trade|market|settlement|local|elapsed|start|end|dispatch)?";
    private const string Time = "(time|zeit|uhrzeit|temps|tiempo|tempo|tijd|tid|czas|elapsed|elapsedtime|t)";
    private const string Tail = "(of(the)?(day|year)|id|no|nr|num|number|index|end|ending|beginning|start|starting)?(utc|gmt|[a-z]{2}t)?$";

    public int Index => Title.Column;

    /// <summary>The heading, after what the user has said of it.</summary>
    public string Wording => $"{Title.Meaning?.Target} {Title.Text}";

    /// <summary>Whether the heading says that each time is the end of its interval.</summary>
    public bool SaysEnd => EndWord().IsMatch(Wording);

    public bool SaysStart => StartWord().IsMatch(Wording);

    public static List<TimeColumn> In(Table table)
    {
        List<TimeColumn> columns = [.. table.AllTitles.Select(title => Of(title, table.Rows)).OfType<TimeColumn>()];

        // Beside a date that repeats, a count is the period of the day under any heading.
        if (columns is [{ Part: TimePart.Stamp } dates] && table.Rows is [var first, var second, ..]
            && first[dates.Index].Text == second[dates.Index].Text
            && table.AllTitles.Where(title => Heading.Of(title) is null && table.CountsUpUnder(title)).ToList() is [var count, ..])
        {
            columns.Add(new TimeColumn(count, TimePart.Period));
        }

        return columns;
    }

    /// <returns>Null where it is no column of time.</returns>
    public static TimeColumn? Of(Cell title, IEnumerable<Row> rows)
    {
        var field = Heading.Of(title)?.Field;
        if (field is Field.Demand or Field.Bus || (title.Meaning is null ? RecordWord().IsMatch(title.Text) : field != Field.Time))
        {
            return null;
        }

        var sample = rows.Take(SampledCells).Select(row => row[title.Column]).ToList();
        var cells = sample.FindAll(cell => !cell.HasNoValue);
        var named = PartNamed(title.Meaning?.Target ?? "") ?? PartNamed(title.Text);
        var isCalledTime = IsCalledTime(title);
        TimePart? part = cells switch
        {
            [] => null,
            _ when !isCalledTime && named is null && sample[0].HasNoValue && 2 * cells.Count <= sample.Count => null,
            _ when cells.TrueForAll(cell => TimeZones.LeadingOffset(cell.Text) is (not null, "") && !NumberReader.IsNumber(cell))
                && (isCalledTime || !char.IsLetter(cells[0].Text[0])) => TimePart.Offset,
            _ when Most(cell => TimeText.Parse(cell.Text) is not null) || AreDayNumbers(cells, isCalledTime) => TimePart.Stamp,
            _ when Most(cell => HourLabel().IsMatch(cell.Text)) && field != Field.Id => TimePart.Hour,
            _ when Most(cell => CountIn(cell) is not null) => named ?? (field == Field.Time || IsTimeAlone(title) ? TimePart.Period : null),
            _ => field == Field.Time || named is not null ? TimePart.Label : null,
        };
        return part is { } found ? new TimeColumn(title, found) : null;

        // Totals and notes may outnumber the rows of a short table.
        bool Most(Func<Cell, bool> test) => 2 * cells.Count(test) > cells.Count || (isCalledTime && test(cells[0]));
    }

    public static bool IsCalledTime(Cell title) =>
        Heading.Of(title)?.Field == Field.Time || (TimeWord().IsMatch(title.Text) && Demand.DemandWords.UnitIn(title.Text) is null);

    public static bool IsHourLabel(Cell cell) => HourLabel().IsMatch(cell.Text);

    public static TimeText? StampIn(Cell cell) =>
        TimeText.Parse(cell.Text) ?? (NumberIn(cell) is { } number ? TimeText.OfNumber(number) : null);

    /// <summary>A number, or one with a few letters about it, as in HE01, P3 and 2*.</summary>
    public static double? CountIn(Cell cell) =>
        NumberIn(cell) ?? (Count().Match(cell.Text) is { Success: true } count ? NumberText.Parse(count.Groups[1].Value).WithPoint : null);

    /// <summary>Whether a cell is of the column's kind.</summary>
    public bool Reads(Cell cell) => Part switch
    {
        TimePart.Stamp => StampIn(cell) is not null,
        TimePart.Offset or TimePart.Label => false,
        _ => CountIn(cell) is not null,
    };

    /// <summary>Times have no thousands, so any mark in one is a decimal mark.</summary>
    private static double? NumberIn(Cell cell) =>
        NumberText.Parse(cell.Text) is var number && cell.Text.Contains(',', StringComparison.Ordinal)
            ? number.WithComma ?? number.WithPoint
            : number.WithPoint ?? number.WithComma;

    /// <summary>A load may lie among a spreadsheet's day numbers too, but it does not rise by the same few minutes in each row.</summary>
    private static bool AreDayNumbers(List<Cell> cells, bool isCalledTime)
    {
        var numbers = cells.Select(NumberIn).OfType<double>().ToList();
        if (numbers.Count == 0 || !numbers.TrueForAll(number => TimeText.OfNumber(number) is not null))
        {
            return false;
        }

        var steps = numbers.Zip(numbers.Skip(1), (before, after) => Math.Round((after - before) * NodaTime.NodaConstants.MinutesPerDay));
        return isCalledTime || numbers[0] > Core.Model.Limits.PowerMw
            || (numbers.Count >= FewestToCount && steps.Distinct().ToList() is [> 0 and <= NodaTime.NodaConstants.MinutesPerHour]);
    }

    private static bool IsTimeAlone(Cell title) => TimeAlone().IsMatch(Heading.Split(title.Text).Name);

    private static TimePart? PartNamed(string heading)
    {
        var match = PartName().Match(Heading.Key(heading)) is { Success: true } whole
            ? whole
            : PartName().Match(Heading.Split(heading).Name);
        return Enum.GetValues<TimePart>().Where(part => match.Groups[part.ToString()].Success).Cast<TimePart?>().FirstOrDefault();
    }

    /// <summary>Each group is named after its <see cref="TimePart"/>.</summary>
    [GeneratedRegex(
        $"^{Kind}((?<Year>year|yr|jahr|ann[ée]e|a[ñn]o|anno|jaar|rok)|(?<Month>month|monat|mois|mes|mese|maand)"
        + "|(?<Day>day|dayofmonth|tag|jour|d[ií]a|giorno|dag)"
        + $"|(?<Hour>({Time}(in)?)?(h|hrs?|hours?)|he|hb|stunden?|heures?|horas?|or[ae]|uur|godzina|timme)"
        + $"|(?<Minute>{Time}(in)?min|({Time}(in)?)?(mins|minutes?)|minuten|minutos?)"
        + $"|(?<Period>p[eé]r[ií]od[eo]?|intervall?[eo]?|(time)?(step|slot|block)|snapshot|halfhour|quarterhour|sp|isp|ptu|mtu)){Tail}")]
    private static partial Regex PartName();

    [GeneratedRegex($"^{Time}$")]
    private static partial Regex TimeAlone();

    [GeneratedRegex(@"(?<!real.?)time|date(?!d)|datum|zeit|fecha|snapshot|utc|(?<![a-z])(mtu|tz|dt)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex TimeWord();

    /// <summary>Markets that speak of a settlement date stamp each interval with its end.</summary>
    [GeneratedRegex(
        @"(?<![a-z])(he|to|bis|fin|hasta|until|ende?)(?![a-z])|ending"
        + "|end.?(time|date)|(time|date|hour|hr|interval|period)end|settlementdate",
        RegexOptions.IgnoreCase)]
    private static partial Regex EndWord();

    /// <summary>These times are those of the record, not of the interval.</summary>
    [GeneratedRegex("updat|creat|modif|changed|publish|issue|generated|evaluated|note|remark|comment", RegexOptions.IgnoreCase)]
    private static partial Regex RecordWord();

    [GeneratedRegex("begin|start|(?<![a-z])hb(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex StartWord();

    [GeneratedRegex(@"^(he|h|hr|hour)[ _]?[0-9]{1,2}\W?$", RegexOptions.IgnoreCase)]
    private static partial Regex HourLabel();

    [GeneratedRegex(@"^[\p{L} _]{0,9}([0-9]{1,5})[\p{L} *]{0,4}$")]
    private static partial Regex Count();
}
