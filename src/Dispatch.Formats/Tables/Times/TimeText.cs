using System.Globalization;
using System.Text.RegularExpressions;
using static NodaTime.NodaConstants;

namespace Dispatch.Formats.Tables.Times;

/// <summary>What one cell says of time: a date, a time of day or both, perhaps with an offset or as the start of a range.</summary>
/// <param name="ClockMinutes">Since midnight. Elapsed time runs past 24 hours.</param>
/// <param name="OffsetMinutes">Ahead of UTC.</param>
/// <param name="LengthMinutes">Of a range. In 04:00-05:00 the tail may be an end or an offset, so both are given.</param>
internal readonly partial record struct TimeText(DateText? Date, int? ClockMinutes, int? OffsetMinutes = null, int? LengthMinutes = null)
{
    private const int LongestText = 100;
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture;
    private const string Half = @"(\s? (?<half>[ap]) \.?\s?m\b\.?)";
    private const string Fraction = "([.,][0-9]+)?";

    /// <summary>A spreadsheet's day numbers from 1954 on, which no count of intervals reaches.</summary>
    private const double FirstSerialDay = 20_000, LastSerialDay = 100_000;

    /// <summary>Seconds since 1970, from 2001 to 2096. No demand is this large.</summary>
    private const double FirstUnixSecond = 1e9, LastUnixSecond = 4e9;

    public static TimeText? Parse(string text)
    {
        if (text.Length > LongestText)
        {
            return null;
        }

        if (DateText.Find(text) is not var (date, before, after))
        {
            return WithClock(null, text, Clock()) ?? WithClock(null, text, HourRange()) ?? WithClock(null, text, WholeHour());
        }

        return WithClock(date, before, Clock()) ?? WithClock(date, after, ClockAfterDate()) ?? WithClock(date, after, Clock())
            ?? new TimeText(date, null);
    }

    /// <summary>A spreadsheet's day number, or Unix time in seconds or milliseconds.</summary>
    public static TimeText? OfNumber(double number) => number switch
    {
        > FirstSerialDay and < LastSerialDay => Of(DateTime.FromOADate(number).AddSeconds(30), offsetMinutes: null),
        >= FirstUnixSecond and < LastUnixSecond => Of(DateTime.UnixEpoch.AddSeconds(number), 0),
        >= 1000 * FirstUnixSecond and < 1000 * LastUnixSecond => Of(DateTime.UnixEpoch.AddMilliseconds(number), 0),
        _ => null,
    };

    private static TimeText Of(DateTime time, int? offsetMinutes) =>
        new(DateText.Of(time), (int)time.TimeOfDay.TotalMinutes, offsetMinutes);

    private static TimeText? WithClock(DateText? date, string text, Regex pattern)
    {
        if (pattern.Match(text) is not { Success: true } clock)
        {
            return null;
        }

        var minutes = MinutesOf(clock);
        var tail = text[(clock.Index + clock.Length)..];
        var (offset, rest) = TimeZones.LeadingOffset(tail);
        var end = EndOfRange(rest) ?? EndOfRange(tail);
        var length = (end - minutes + MinutesPerDay) % MinutesPerDay;
        return new TimeText(date, minutes, offset, length > 0 ? length : null);
    }

    private static int? EndOfRange(string tail)
    {
        if (RangeMark().Match(tail) is not { Success: true } mark)
        {
            return null;
        }

        var end = tail[mark.Length..];
        return ClockAfterDate().Match(DateText.Find(end)?.After ?? end) is { Success: true } clock ? MinutesOf(clock) : null;
    }

    /// <summary>Seconds are dropped, but 59 is what a spreadsheet's rounding leaves of the next minute.</summary>
    private static int MinutesOf(Match clock)
    {
        var hour = clock.Groups["half"].Value.ToUpperInvariant() switch
        {
            "A" => Number("hour") % 12,
            "P" => (Number("hour") % 12) + 12,
            _ => Number("hour"),
        };
        return (hour * MinutesPerHour) + Number("minute") + (Number("second") == 59 ? 1 : 0);

        int Number(string name) => clock.Groups[name].Success ? int.Parse(clock.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
    }

    /// <summary>Anywhere in a text. German files call the hour that occurs twice 2A and 2B.</summary>
    [GeneratedRegex(
        $$"""
        (?<hour>(?<![0-9])[0-9]{1,2}|^[0-9]{3,5}) [AB]? [:h] (?<minute>[0-5][0-9]) (?![0-9])
        (:(?<second>[0-9]{2}){{Fraction}})? {{Half}}?
        """,
        Options)]
    private static partial Regex Clock();

    /// <summary>After a date, less will do: T01, 0130 or 1.30.</summary>
    [GeneratedRegex(
        $$"""
        ^[\sT,_:-]* (?<hour>[0-9]{1,2}) [AB]?? ([:.h]? (?<minute>[0-5][0-9]) ([:.]? (?<second>[0-9]{2}){{Fraction}})?)?
        (?![0-9:]|[AB]:) {{Half}}?
        """,
        Options)]
    private static partial Regex ClockAfterDate();

    [GeneratedRegex(@"^(?<hour>[01]?[0-9]|2[0-3]) (?=\s?[-–]\s?([01]?[0-9]|2[0-4])$)", Options)]
    private static partial Regex HourRange();

    [GeneratedRegex($@"^(?<hour>[0-9][0-9]?) ({Half}|\s?(h|Uhr))$", Options)]
    private static partial Regex WholeHour();

    [GeneratedRegex(@"^\s*([-–—/~]|to|bis|à)\s*", Options)]
    private static partial Regex RangeMark();
}
