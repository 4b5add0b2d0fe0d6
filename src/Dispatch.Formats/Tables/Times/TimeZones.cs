using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace Dispatch.Formats.Tables.Times;

/// <summary>The zones that tables name. Names that several zones share, such as CST and IST, say nothing.</summary>
internal static partial class TimeZones
{
    private const int LargestOffsetMinutes = 14 * NodaConstants.MinutesPerHour;

    private static readonly Dictionary<string, double> HoursAhead = new(StringComparer.OrdinalIgnoreCase)
    {
        ["Z"] = 0,
        ["UTC"] = 0,
        ["GMT"] = 0,
        ["WET"] = 0,
        ["WEST"] = 1,
        ["BST"] = 1,
        ["CET"] = 1,
        ["MEZ"] = 1,
        ["CEST"] = 2,
        ["MESZ"] = 2,
        ["EET"] = 2,
        ["EEST"] = 3,
        ["AWST"] = 8,
        ["JST"] = 9,
        ["AEST"] = 10,
        ["AEDT"] = 11,
        ["EDT"] = -4,
        ["EST"] = -5,
        ["MDT"] = -6,
        ["MST"] = -7,
        ["PDT"] = -7,
        ["PST"] = -8,
    };

    /// <summary>In a heading these stand for a region's clock all year round, with its changes.</summary>
    private static readonly (string Names, string Id)[] Regions =
    [
        ("CET CEST MEZ MESZ", "Europe/Brussels"), ("EET EEST", "Europe/Athens"), ("WET", "Europe/Lisbon"), ("BST", "Europe/London"),
        ("EPT EDT", "America/New_York"), ("CPT CDT", "America/Chicago"), ("MPT MDT", "America/Denver"),
        ("PPT PDT", "America/Los_Angeles"), ("AEDT", "Australia/Sydney"),
    ];

    /// <summary>The offset with which a text begins, such as Z, +01:00, UTC-5 or (CET), and what follows it.</summary>
    public static (int? Minutes, string After) LeadingOffset(string text)
    {
        var match = OffsetPattern().Match(text);
        var groups = match.Groups;
        int? minutes = groups["sign"].Success
            ? (groups["sign"].Value == "+" ? 1 : -1) * ((Number("hours") * NodaConstants.MinutesPerHour) + Number("minutes"))
            : HoursAhead.TryGetValue(groups["name"].Value, out var hours) ? (int)(hours * NodaConstants.MinutesPerHour) : null;
        return minutes is >= -LargestOffsetMinutes and <= LargestOffsetMinutes ? (minutes, text[match.Length..]) : (null, text);

        int Number(string name) => groups[name].Success ? int.Parse(groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
    }

    /// <summary>The zone in a heading, such as "Time (CET/CEST)", "start_utc" or "time (Europe/Oslo)".</summary>
    public static DateTimeZone? NamedIn(string heading)
    {
        if (IanaName().Match(heading) is { Success: true } id && DateTimeZoneProviders.Tzdb.GetZoneOrNull(id.Value) is { } zone)
        {
            return zone;
        }

        var words = Word().Matches(heading);
        var region = Regions.FirstOrDefault(region =>
            words.Any(word => region.Names.Split(' ').Contains(word.Value, StringComparer.OrdinalIgnoreCase)));
        return region.Id is not null ? DateTimeZoneProviders.Tzdb[region.Id]
            : words.Select(word => LeadingOffset(heading[word.Index..]).Minutes).FirstOrDefault(offset => offset is not null) is { } minutes
                ? DateTimeZone.ForOffset(Offset.FromSeconds(minutes * NodaConstants.SecondsPerMinute))
                : null;
    }

    /// <summary>How dates are written where a zone is used; null for UTC, which is used everywhere.</summary>
    public static DateOrder? CustomIn(DateTimeZone zone) => zone.MaxOffset.Seconds switch
    {
        0 => null,
        <= -4 * NodaConstants.SecondsPerHour => DateOrder.Mdy,
        _ => DateOrder.Dmy,
    };

    [GeneratedRegex(
        @"^\s?\(?((UTC|GMT)?\s?(?<sign>[-+−])(?<hours>[0-9]{1,2})(:?(?<minutes>[0-9]{2}))?(?![0-9:.]|/[0-9]{1,2}/)"
        + @"|(?<name>[a-z]{1,4})(?![a-z]))\)?",
        RegexOptions.IgnoreCase)]
    private static partial Regex OffsetPattern();

    [GeneratedRegex("[A-Z][a-z]+(/[A-Z][A-Za-z_]+)+")]
    private static partial Regex IanaName();

    /// <summary>UTC and GMT may be joined to the word before them, as in HourUTC.</summary>
    [GeneratedRegex("UTC|GMT|(?<![a-z])[a-z]{3,4}(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Word();
}
