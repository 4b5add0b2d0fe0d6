using Dispatch.Api.Queue;

namespace Dispatch.Api.Tests.Queue;

public sealed class SolveTimeTests
{
    [Theory]
    [InlineData(30, null, 0.05, 1_000, 30)]
    [InlineData(30, null, 1.2, 4_000_000, 23)]
    [InlineData(2, null, 1.2, 4_000_000, 1)]
    [InlineData(30, 10.0, 0, 0, 9.7)]
    [InlineData(30, 10.0, 1.2, 4_000_000, 5)]
    [InlineData(30, 20.0, 1.2, 4_000_000, 13.7)]
    [InlineData(30, 0.4, 0, 0, 0.2)]
    [InlineData(5, 60.0, 0, 0, 5)]
    public void A_solve_leaves_time_to_read_its_request_and_store_its_result(
        double limitSeconds, double? deadlineSeconds, double loadingSeconds, long rows, double solveSeconds)
    {
        var allowed = SolveTime.Allowed(
            TimeSpan.FromSeconds(limitSeconds),
            deadlineSeconds is { } left ? TimeSpan.FromSeconds(left) : null,
            TimeSpan.FromSeconds(loadingSeconds),
            rows);

        Assert.Equal(solveSeconds, allowed.TotalSeconds, 1e-6);
    }

    /// <summary>A million rows take up to 3 s to check and store.</summary>
    [Theory]
    [InlineData(null, 2.2)]
    [InlineData(6.0, 2.2)]
    [InlineData(5.0, null)]
    public void A_first_schedule_may_pass_the_time_limit_but_not_the_deadline(double? deadlineSeconds, double? seconds)
    {
        var time = SolveTime.ForFirstSchedule(
            TimeSpan.FromSeconds(2),
            deadlineSeconds is { } left ? TimeSpan.FromSeconds(left) : null,
            loading: TimeSpan.FromSeconds(0.2),
            resultRows: 1_000_000);

        Assert.Equal(seconds, time?.TotalSeconds);
    }
}
