using Dapper;
using Dispatch.Api.Storage;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;
using Microsoft.Extensions.DependencyInjection;

namespace Dispatch.Api.Tests.Queue;

/// <summary>Which jobs a worker's death is held against.</summary>
public sealed class BlameTests
{
    [Fact]
    public async Task Jobs_that_are_killed_together_wait_for_a_settled_node_and_then_run_one_at_a_time()
    {
        using var store = await TestStore.CreateAsync(StoreKind.Sqlite);
        List<string> jobs = [];
        for (var kill = 0; kill < 2; kill++)
        {
            await using var doomed = await ServiceProcess.StartAsync(store.Setting, "Dispatch:Workers=2");
            while (jobs.Count < 2)
            {
                jobs.Add(await doomed.Client.SubmitAsync(ServiceClient.LongJob()));
            }

            await Task.WhenAll(jobs.Select(doomed.Client.ProgressOfAsync));
        }

        await using (var unsettled = await TestService.StartAsync(store, "Dispatch:SettleSeconds=3600"))
        {
            await unsettled.Client.SolveAsync("""{"systemId": "coelho-15", "demandMw": 2630, "priority": "urgent"}""");
            Assert.Equal(["2", "2"], (await unsettled.Client.GetAsync("/v1/jobs?status=queued")).Each("items", "attempts"));
        }

        await using var settled = await TestService.StartAsync(store, "Dispatch:SettleSeconds=0");
        await settled.Client.ProgressOfAsync(jobs[0]);
        Assert.Equal("queued", (await settled.Client.GetAsync(jobs[1], ("Prefer", "wait=1"))).Text("status"));
        await settled.Client.PostAsync($"{jobs[0]}/cancel");
        Assert.Equal(3, (await settled.Client.ProgressOfAsync(jobs[1])).Number("attempts"));
    }

    /// <summary>The rows are left as a dead worker leaves them. Each job has died alone twice before.</summary>
    [Theory]
    [InlineData(StoreKind.Sqlite, 1, "failed")]
    [InlineData(StoreKind.Sqlite, 2, "succeeded")]
    [InlineData(StoreKind.Postgres, 1, "failed")]
    [InlineData(StoreKind.Postgres, 2, "succeeded")]
    public async Task A_third_death_fails_a_job_only_if_it_was_alone(StoreKind kind, int jobCount, string status)
    {
        using var store = await TestStore.CreateAsync(kind);
        Reply[] jobs;
        await using (var earlier = await TestService.StartAsync(store))
        {
            jobs = await Task.WhenAll(Enumerable.Range(0, jobCount).Select(_ => earlier.Client.SolveAsync()));
            await earlier.Services.GetRequiredService<Database>().WriteAsync(connection => connection.ExecuteAsync(
                "UPDATE jobs SET status = 'Running', ended_at = NULL, outcome = NULL, heartbeat_at = 1, attempts = 3, lone_deaths = 2"));
        }

        await using var next = await TestService.StartAsync(store, "Dispatch:SettleSeconds=0");

        foreach (var job in jobs)
        {
            var ended = await next.Client.EndOfAsync($"/v1/jobs/{job.Text("id")}");
            Assert.Equal(status, ended.Text("status"));
            Assert.Equal(status == "failed", ended.Has("error/code") && ended.Text("error/code") == "workerLost");
        }
    }
}
