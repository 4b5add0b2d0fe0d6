using NodaTime;
using NodaTime.Text;

namespace Dispatch.Core.Model;

/// <summary>When intervals begin. They follow each other in elapsed time, so a day on which the clocks change has 23 or 25 hours.</summary>
internal static class Timeline
{
    private static readonly string[] LocalFormats =
        ["uuuu-MM-dd'T'HH:mm:ss;FFFFFFFFF", "uuuu-MM-dd'T'HH:mm", "uuuu-MM-dd HH:mm:ss;FFFFFFFFF", "uuuu-MM-dd HH:mm", "uuuu-MM-dd"];

    /// <returns>Null where the request has no start.</returns>
    public static DateTimeOffset[]? StartTimes(Scenario scenario)
    {
        var request = scenario.Request;
        if (request.Start is null)
        {
            return null;
        }

        var zone = request.TimeZone is null ? null : FindZone(request.TimeZone);
        var first = ParseStart(request.Start, zone, out var problem) ?? throw new ArgumentException(problem, nameof(scenario));
        return [.. Enumerable.Range(0, scenario.IntervalCount)
            .Select(t => first.Plus(Duration.FromMinutes(t * scenario.IntervalMinutes)))
            .Select(time => (zone is null ? time : time.WithOffset(zone.GetUtcOffset(time.ToInstant()))).ToDateTimeOffset())];
    }

    public static DateTimeZone? FindZone(string id) => DateTimeZoneProviders.Tzdb.GetZoneOrNull(id);

    /// <returns>Null where the text names no single instant; the problem then says why.</returns>
    public static OffsetDateTime? ParseStart(string text, DateTimeZone? zone, out string? problem)
    {
        var (local, offset) = Parse(text.Trim().ToUpperInvariant());
        var mapping = local is { } time && offset is null ? zone?.MapLocal(time) : null;
        problem = (local, offset, mapping?.Count) switch
        {
            (null, _, _) => "This is not an ISO 8601 time. Write it like 2026-03-29T00:00:00+01:00.",
            ({ Year: < 1980 or > 3000 }, _, _) => "The year must lie between 1980 and 3000.",
            (_, { } given, _) when given.Seconds % 60 != 0 || Math.Abs(given.Seconds) > 14 * 3600 => "No clock has this offset.",
            (_, null, null) => "This time has no offset. Add one, such as +01:00 or Z, or give timeZone.",
            (_, _, 0) => $"The clocks skip this time in {zone?.Id}.",
            (_, _, 2) => $"This time occurs twice in {zone?.Id}. Add the offset that is meant.",
            _ => null,
        };
        return problem is null ? local?.WithOffset(offset ?? mapping?.First().Offset ?? Offset.Zero) : null;
    }

    private static (LocalDateTime? Local, Offset? Offset) Parse(string text)
    {
        foreach (var format in LocalFormats)
        {
            foreach (var offsetFormat in (string[])["o<G>", "o<I>"])
            {
                if (OffsetDateTimePattern.CreateWithInvariantCulture(format + offsetFormat).Parse(text) is { Success: true } withOffset)
                {
                    return (withOffset.Value.LocalDateTime, withOffset.Value.Offset);
                }
            }

            if (LocalDateTimePattern.CreateWithInvariantCulture(format).Parse(text) is { Success: true } local)
            {
                return (local.Value, null);
            }
        }

        return (null, null);
    }
}
