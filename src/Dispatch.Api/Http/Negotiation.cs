using Microsoft.Net.Http.Headers;

namespace Dispatch.Api.Http;

/// <summary>
/// Chooses among offers as RFC 9110 says. An offer has the quality of the entry that names it most exactly, so q=0 rules it out
/// even beside a wildcard.
/// </summary>
internal static class Negotiation
{
    /// <returns>Null where none is acceptable.</returns>
    public static string? MediaType(HttpRequest request, IReadOnlyList<string> offers) =>
        request.GetTypedHeaders().Accept is not { Count: > 0 } accepted
            ? offers[0]
            : Best(offers, offer => accepted
                .Select((range, place) => (Range: range, Match: new Match(range.Quality ?? 1, Exactness(range), place)))
                .Where(entry => new MediaTypeHeaderValue(offer).IsSubsetOf(new(entry.Range.MediaType)))
                .Select(entry => entry.Match));

    /// <returns>Null where none is acceptable. Among equals, the first offer.</returns>
    public static string? Coding(HttpRequest request, IReadOnlyList<string> offers)
    {
        var accepted = request.GetTypedHeaders().AcceptEncoding;
        return Best(offers, offer => accepted
            .Where(coding => coding.Value == "*" || coding.Value.Equals(offer, StringComparison.OrdinalIgnoreCase))
            .Select(coding => new Match(coding.Quality ?? 1, coding.Value == "*" ? 0 : 1, Place: 0)));
    }

    private static int Exactness(MediaTypeHeaderValue range) => range.MatchesAllTypes ? 0 : range.MatchesAllSubTypes ? 1 : 2;

    private static string? Best(IReadOnlyList<string> offers, Func<string, IEnumerable<Match>> matchesOf) => (
        from offer in offers
        let match = matchesOf(offer).MaxBy(match => (match.Exactness, match.Quality))
        where match is { Quality: > 0 }
        orderby match.Quality descending, match.Exactness descending, match.Place
        select offer).FirstOrDefault();

    /// <param name="Place">Of the entry in the header.</param>
    private sealed record Match(double Quality, int Exactness, int Place);
}
