using Dispatch.Formats.Tables.Sheets;
using static NodaTime.NodaConstants;

namespace Dispatch.Formats.Tables.Times;

/// <summary>Puts a table's columns of time together in each way that makes sense: a date with a clock, with an hour, or alone.</summary>
internal sealed class TimeAxes
{
    /// <summary>More than any table has: a start and an end, each in two zones, and when the figures were made.</summary>
    private const int MostStamps = 8;

    private readonly IReadOnlyList<TimeColumn> columns;
    private readonly IReadOnlyList<Row> rows;
    private readonly List<StampColumn> stamps;

    public TimeAxes(IReadOnlyList<TimeColumn> columns, IReadOnlyList<Row> rows)
    {
        this.columns = columns;
        this.rows = rows;
        var ofStamps = columns.Where(column => column.Part == TimePart.Stamp).OrderBy(column => column.Title.Meaning is null);
        stamps = [.. ofStamps.Take(MostStamps).Select(column => new StampColumn(column, rows))];

        // The user's choice of a clock rules out the others.
        if (columns.Any(column => column.Title.Meaning is not null && stamps.TrueForAll(stamp => stamp.Column != column || stamp.HasClock)))
        {
            stamps.RemoveAll(stamp => stamp.HasClock && stamp.Column.Title.Meaning is null);
        }
    }

    public bool IsOrderOpen => stamps.Exists(stamp => stamp.IsOrderOpen);

    /// <summary>Clocks come before counts, so that a tidy count of rows never hides a gap in the times.</summary>
    public List<TimeAxis> In(DateOrder order)
    {
        var dates = Dates(order);
        var clocks = stamps.Where(stamp => stamp.HasClock).ToLookup(stamp => stamp.Cells.DistinctBy(cell => cell.Text).Skip(1).Any());
        IEnumerable<TimeAxis>[] tiers =
        [
            clocks[true].SelectMany(stamp => OfClock(stamp, dates, order)),
            new CountAxes(columns, rows, dates).All(),
            dates.Where(_ => !clocks[false].Any(stamp => !stamp.IsDated)),
            clocks[false].SelectMany(stamp => OfClock(stamp, dates, order)),
        ];
        return tiers.Select(tier => tier.Select(axis => axis with { Order = order }).ToList()).FirstOrDefault(tier => tier.Count > 0, []);
    }

    /// <summary>Without dates, a fall of half a day or more is the passing of midnight.</summary>
    private static double[] Unwrapped(double[] clock)
    {
        var minutes = new double[clock.Length];
        var days = 0;
        for (var k = 0; k < clock.Length; k++)
        {
            days += k > 0 && clock[k - 1] <= MinutesPerDay && clock[k - 1] - clock[k] >= MinutesPerDay / 2 ? 1 : 0;
            minutes[k] = clock[k] + (days * MinutesPerDay);
        }

        return minutes;
    }

    /// <summary>For a trading day that runs past midnight under one date, as when 00:00 follows 23:00 for 24:00.</summary>
    private static double[] PastMidnight(double[] midnights, double[] clock)
    {
        var minutes = new double[clock.Length];
        var dayBegins = 0.0;
        for (var k = 0; k < clock.Length; k++)
        {
            dayBegins = k == 0 || midnights[k] != midnights[k - 1] ? clock[k] : dayBegins;
            minutes[k] = midnights[k] + clock[k] + (clock[k] < dayBegins ? MinutesPerDay : 0);
        }

        return minutes;
    }

    private List<TimeAxis> Dates(DateOrder order)
    {
        List<TimeAxis> dates =
        [
            .. stamps.Where(stamp => !stamp.HasClock)
                .Select(stamp => Dated(stamp.Column, stamp.Midnights(order)) with { Offsets = stamp.Offsets }),
        ];
        if (Find(TimePart.Year) is { } year && Find(TimePart.Month) is { } month && Find(TimePart.Day) is { } day)
        {
            var written = rows.Select(row => new DateText(Whole(row, year), Whole(row, month), Whole(row, day), DateOrder.Ymd));
            dates.Add(Dated(day, [.. written.Select(date => (double?)date.DayNumber(order) * MinutesPerDay ?? double.NaN)]));
        }

        return dates;

        static int Whole(Row row, TimeColumn column) => (int)(TimeColumn.CountIn(row[column.Index]) ?? 0);
    }

    private TimeAxis Dated(TimeColumn column, double[] midnights) =>
        new(column.Title, [.. rows.Select(row => row[column.Index])], midnights, AxisKind.Days)
        {
            IsDated = true,
            Zone = TimeZones.NamedIn(column.Wording),
        };

    private IEnumerable<TimeAxis> OfClock(StampColumn stamp, List<TimeAxis> dates, DateOrder order)
    {
        var clock = stamp.ClockMinutes();
        var axis = new TimeAxis(stamp.Column.Title, stamp.Cells, Unwrapped(clock), AxisKind.Clock)
        {
            IsEnding = stamp.LengthMinutes is null && (stamp.Column.SaysEnd || (clock.Contains(MinutesPerDay) && !clock.Contains(0))),
            Offsets = stamp.Offsets ?? OffsetsBeside(),
            Zone = TimeZones.NamedIn(stamp.Column.Wording),
            LengthMinutes = stamp.LengthMinutes,
        };
        var days = stamp.IsDated ? [Dated(stamp.Column, stamp.Midnights(order))] : dates;
        foreach (var day in days)
        {
            var dated = axis.On(day, clock);
            yield return dated;
            if (PastMidnight(day.Minutes, clock) is var carried && !carried.SequenceEqual(dated.Minutes))
            {
                yield return dated with { Minutes = carried };
            }
        }

        if (days.Count == 0)
        {
            yield return axis;
        }
    }

    private int[]? OffsetsBeside()
    {
        var cells = Find(TimePart.Offset) is { } column ? rows.Select(row => row[column.Index]) : [];
        var offsets = cells.Select(cell => TimeZones.LeadingOffset(cell.Text).Minutes);
        return offsets.OfType<int>().ToArray() is var stated && stated.Length == rows.Count ? stated : null;
    }

    private TimeColumn? Find(TimePart part) => columns.FirstOrDefault(column => column.Part == part);
}
