using System.Net.Http.Headers;

namespace Dispatch.Api.Webhooks;

/// <summary>How long a call waits after a failure.</summary>
internal static class RetryDelay
{
    private const int BackOffFactor = 4;

    /// <summary>Calls that failed together would otherwise all come back together.</summary>
    private const double JitterShare = 0.25;

    private static readonly TimeSpan LongestAsked = TimeSpan.FromDays(1);

    /// <param name="attempt">The one that failed, counted from 1.</param>
    /// <param name="asked">The receiver's Retry-After, which can lengthen the wait but not shorten it.</param>
    public static TimeSpan After(int attempt, double firstRetrySeconds, RetryConditionHeaderValue? asked, DateTimeOffset now)
    {
        var backOffSeconds = firstRetrySeconds * Math.Pow(BackOffFactor, attempt - 1);
        var askedSeconds = Math.Min((asked?.Delta ?? asked?.Date - now)?.TotalSeconds ?? 0, LongestAsked.TotalSeconds);
        return TimeSpan.FromSeconds(Math.Max(backOffSeconds, askedSeconds) * (1 + (JitterShare * Random.Shared.NextDouble())));
    }
}
