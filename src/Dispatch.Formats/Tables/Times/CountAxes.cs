using Dispatch.Formats.Tables.Sheets;
using static NodaTime.NodaConstants;

namespace Dispatch.Formats.Tables.Times;

/// <summary>Reads counted hours, minutes and periods as times, alone or beside dates.</summary>
internal sealed class CountAxes(IReadOnlyList<TimeColumn> columns, IReadOnlyList<Row> rows, IReadOnlyList<TimeAxis> dates)
{
    private const int FewestHoursInDay = 23;

    /// <summary>Hours shown to two decimals, such as 0.08, miss their minute by up to this.</summary>
    private const double RoundingMinutes = 0.31;

    private static readonly int[] PeriodsInDay = [24, 48, 96, 144, 288];
    private static readonly int[] PeriodsInHour = [2, 4, 6, 12];

    public IEnumerable<TimeAxis> All()
    {
        var hour = Find(TimePart.Hour);
        var minute = Find(TimePart.Minute);
        var period = Find(TimePart.Period);

        // Minutes that run past the hour need no hours beside them.
        var axes = minute is not null && (hour is null || Counts(minute).Max() > MinutesPerHour) ? Placed(AxisOf(minute), Counts(minute))
            : hour is not null ? OfHours(hour, minute, period)
            : [];
        if (period is not null)
        {
            return axes.Concat(OfPeriods(AxisOf(period), Counts(period)));
        }

        // Rows that share a date, and have nothing else to tell them apart, are the periods of that day.
        return hour is null && minute is null && dates is [var days, ..] && Positions(days.Minutes) is var positions
            && PeriodMinutes(days, positions) is not null
                ? OfPeriods(days with { Kind = AxisKind.Count, Offsets = null }, positions)
                : axes;
    }

    private static double[] Positions(double[] midnights)
    {
        var positions = new double[midnights.Length];
        for (var k = 0; k < positions.Length; k++)
        {
            positions[k] = k > 0 && midnights[k] == midnights[k - 1] ? positions[k - 1] + 1 : 1;
        }

        return positions;
    }

    /// <summary>From a day that is seen to its end: 48 periods are half hours, and so are 46 or 50 when the clocks change.</summary>
    private static double? PeriodMinutes(TimeAxis days, double[] counts)
    {
        var first = counts.Contains(0) ? 0 : 1;
        var byDay = days.Minutes.Zip(counts).GroupBy(row => row.First, row => row.Second - first + 1).OrderBy(day => day.Key).ToList();
        var last = byDay.Where((day, k) => k < byDay.Count - 1 || day.Count() == day.Max()).Select(day => day.Max()).DefaultIfEmpty().Max();
        var perDay = PeriodsInDay.FirstOrDefault(count => last == count || Math.Abs(last - count) == count / HoursPerDay);
        return perDay > 0 && counts.Max() <= perDay + (perDay / HoursPerDay) ? MinutesPerDay / perDay : null;
    }

    /// <summary>Without dates, a count may start again with each day.</summary>
    private static double[] Continued(double[] counts, double unitMinutes)
    {
        var step = counts.Zip(counts.Skip(1), (before, after) => after - before).FirstOrDefault(rise => rise > 0, 1);
        var restart = counts.Min();
        var minutes = new double[counts.Length];
        var carried = 0.0;
        for (var k = 0; k < counts.Length; k++)
        {
            var span = k > 0 && counts[k] == restart ? counts[k - 1] + step - restart : 0;
            carried += span > step && (counts[k - 1] >= FewestHoursInDay || span * unitMinutes == MinutesPerDay) ? span : 0;
            minutes[k] = Rounded((counts[k] + carried) * unitMinutes);
        }

        return minutes;
    }

    private static double Rounded(double minutes) =>
        Math.Abs(minutes - Math.Round(minutes)) <= RoundingMinutes ? Math.Round(minutes) : minutes;

    /// <summary>Hours may be written 0030, 0100 and 0130.</summary>
    private static double[] AsHours(double[] counts) =>
        counts.Max() is >= 100 and <= 2400 && counts.All(count => count % 100 < MinutesPerHour && count % 5 == 0)
            ? [.. counts.Select(count => Math.Floor(count / 100) + (count % 100 / MinutesPerHour))]
            : counts;

    /// <summary>The minutes into the hour, where the periods are numbered within it and one hour is seen to its end.</summary>
    private static double[]? MinutesOfPeriods(double[] hours, double[] periods)
    {
        var (hourCount, last) = (hours.Distinct().Count(), periods.Max());
        var isWholeHour = hourCount > 1 ? periods.Skip(1).Contains(1) : last == PeriodsInHour[^1];
        return periods.Min() >= 1 && PeriodsInHour.Any(count => count == last) && hourCount < hours.Length && isWholeHour
            ? [.. periods.Select(period => (period - 1) * MinutesPerHour / last)]
            : null;
    }

    private IEnumerable<TimeAxis> OfHours(TimeColumn hour, TimeColumn? minute, TimeColumn? period)
    {
        // Hours 1, 2 and 3 may end or begin at those times, and then they give no start.
        var hours = AsHours(Counts(hour));
        var saysEnd = hour.SaysEnd || rows[0][hour.Index].Text.StartsWith("HE", StringComparison.OrdinalIgnoreCase);
        var isEnding = !hours.Contains(0) && (saysEnd || hours.Contains(HoursPerDay));
        var isPlaced = isEnding || hours.Contains(0) || hour.SaysStart;
        var (axis, counts) = (AxisOf(hour) with { IsEnding = isEnding }, hours);
        if ((minute ?? period) is { } part && (minute is null ? MinutesOfPeriods(hours, Counts(part)) : Counts(part)) is { } within)
        {
            var shift = isEnding && minute is null ? -1 : 0;
            axis = AxisOf(part) with { IsEnding = false, Zone = axis.Zone };
            counts = [.. hours.Zip(within, (whole, minutes) => whole + shift + (minutes / MinutesPerHour))];
        }

        return Placed(axis, counts, MinutesPerHour).Select(placed => isPlaced ? placed : placed with { Zone = null });
    }

    private IEnumerable<TimeAxis> OfPeriods(TimeAxis axis, double[] counts) =>
        dates is [var days, ..] && PeriodMinutes(days, counts) is { } minutes
            ? [(axis with { IsEnding = !counts.Contains(0) }).On(days, [.. counts.Select(count => count * minutes)])]
            : [axis with { Minutes = Continued(counts, 1), Kind = AxisKind.Periods }];

    /// <summary>A count that runs on past the day, as the hours of a year do, owes nothing to the dates beside it.</summary>
    private IEnumerable<TimeAxis> Placed(TimeAxis axis, double[] counts, double unitMinutes = 1) =>
        dates.Count > 0 && counts.Max() * unitMinutes <= MinutesPerDay + (2 * MinutesPerHour)
            ? dates.Select(days => axis.On(days, [.. counts.Select(count => Rounded(count * unitMinutes))]))
            : [axis with { Minutes = Continued(counts, unitMinutes) }];

    private TimeAxis AxisOf(TimeColumn column) => new(column.Title, [.. rows.Select(row => row[column.Index])], [], AxisKind.Count)
    {
        IsEnding = column.SaysEnd,
        Zone = TimeZones.NamedIn(column.Wording),
    };

    private double[] Counts(TimeColumn column) => [.. rows.Select(row => TimeColumn.CountIn(row[column.Index]) ?? double.NaN)];

    private TimeColumn? Find(TimePart part) =>
        columns.Where(column => column.Part == part).OrderBy(column => column.Title.Meaning is null).FirstOrDefault();
}
