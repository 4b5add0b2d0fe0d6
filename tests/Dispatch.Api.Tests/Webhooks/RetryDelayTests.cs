using System.Net.Http.Headers;
using Dispatch.Api.Webhooks;

namespace Dispatch.Api.Tests.Webhooks;

public sealed class RetryDelayTests
{
    [Theory]
    [InlineData(1, null, 5)]
    [InlineData(3, null, 80)]
    [InlineData(1, "120", 120)]
    [InlineData(3, "1", 80)]
    [InlineData(1, "Sun, 29 Mar 2026 12:10:00 GMT", 600)]
    [InlineData(1, "Sun, 29 Mar 2026 11:00:00 GMT", 5)]
    [InlineData(1, "2000000000", 86_400)]
    public void A_wait_is_the_longer_of_the_back_off_and_what_was_asked_and_up_to_a_quarter_more(int attempt, string? asked, double seconds)
    {
        var noon = new DateTimeOffset(2026, 3, 29, 12, 0, 0, TimeSpan.Zero);
        var header = asked is null ? null : RetryConditionHeaderValue.Parse(asked);

        var waits = Enumerable.Range(0, 200).Select(_ => RetryDelay.After(attempt, 5, header, noon).TotalSeconds).ToList();

        Assert.InRange(waits.Min(), seconds, 1.1 * seconds);
        Assert.InRange(waits.Max(), 1.15 * seconds, 1.25 * seconds);
    }
}
