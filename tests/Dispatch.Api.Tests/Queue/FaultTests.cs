using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Queue;

public sealed class FaultTests
{
    /// <summary>The benchmark "service-faults" is the long form of this, and also judges the time to recover.</summary>
    [Fact]
    public async Task No_job_is_lost_or_doubled_when_a_worker_is_killed_and_the_database_crashes()
    {
        SharedPostgres.SkipUnlessInstalled();
        await using var postgres = await PostgresServer.CreateAsync();

        var report = await new FaultRun(postgres).RunAsync(minJobs: 100, kills: 1, killsPerCrash: 1);

        Assert.Empty(report.Faults);
        Assert.Equal((1, 1), (report.Recoveries.Count, report.Crashes));
    }
}
