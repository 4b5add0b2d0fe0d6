using Dispatch.Core.Model;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.Model;

public class TimelineTests
{
    [Theory]
    [InlineData("2026-03-29T00:00", 23, "01:00 +01:00", "03:00 +02:00", "04:00 +02:00")]
    [InlineData("2026-10-25", 25, "01:00 +02:00", "02:00 +02:00", "02:00 +01:00")]
    [InlineData("2026-06-30T22:00:00Z", 24, "01:00 +02:00", "02:00 +02:00", "03:00 +02:00")]
    public void A_day_ends_at_23_o_clock_however_many_hours_it_has(string start, int hours, string second, string third, string fourth)
    {
        var times = StartTimes(start, "Europe/Berlin", hours, intervalMinutes: 60);

        Assert.Equal([second, third, fourth], times[1..4].Select(time => $"{time:HH:mm zzz}"));
        Assert.Equal((0, 23, times[0].Date), (times[0].Hour, times[^1].Hour, times[^1].Date));
    }

    [Fact]
    public void Without_a_zone_the_offset_stays_as_given()
    {
        var times = StartTimes("2026-03-29T01:55:00+01:00", zone: null, count: 3, intervalMinutes: 2.5);

        Assert.Equal(["01:55:00 +01:00", "01:57:30 +01:00", "02:00:00 +01:00"], times.Select(time => $"{time:HH:mm:ss zzz}"));
    }

    private static DateTimeOffset[] StartTimes(string start, string? zone, int count, double intervalMinutes) =>
        Timeline.StartTimes(Requests.Validate(new JobRequest
        {
            SystemId = "valve-3",
            DemandMw = new double[count],
            Start = start,
            TimeZone = zone,
            IntervalMinutes = intervalMinutes,
        }))!;
}
