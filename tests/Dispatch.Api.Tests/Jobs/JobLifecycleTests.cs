using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Jobs;

public sealed class JobLifecycleTests
{
    /// <summary>The optimum of the 15-unit system at 2,630 MW, as SCIP proves it.</summary>
    private const double OptimalCost = 32704.4501;

    [Theory, BothStores]
    public async Task A_job_is_accepted_polled_and_deleted(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);
        var client = service.Client;

        var accepted = (await client.PostAsync("/v1/jobs", ServiceClient.SmallJob)).Expect(202);
        var path = accepted.Headers["Location"];
        Assert.Equal($"/v1/jobs/{accepted.Text("id")}", path);
        Assert.Equal("queued", accepted.Text("status"));
        Assert.Equal("1", accepted.Headers["Retry-After"]);

        var whole = await client.EndOfAsync(path);
        Assert.Equal(("succeeded", "optimal"), (whole.Text("status"), whole.Text("result/outcome")));
        Assert.Equal(OptimalCost, whole.Number("result/totalCost"), 0.04);
        Assert.Equal(30.66, whole.Number("result/intervals/0/lossesMw"), 0.05);
        Assert.InRange(
            whole["startedAt"].GetDateTimeOffset(), whole["createdAt"].GetDateTimeOffset(), whole["endedAt"].GetDateTimeOffset());
        Assert.Equal(whole.Text("result"), (await client.GetAsync($"{path}/result")).Body);

        var polled = (await client.GetAsync(path)).Expect(200);
        Assert.Equal(whole.Number("result/totalCost"), polled.Number("result/totalCost"));
        Assert.False(polled.Has("result/intervals"));

        (await client.DeleteAsync(path)).Expect(204);
        (await client.GetAsync(path)).Expect(404, "notFound");
        (await client.GetAsync($"{path}/result")).Expect(404, "notFound");
    }

    [Theory, BothStores]
    public async Task Prefer_wait_gives_the_ended_job_or_else_202(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);

        var ended = await service.Client.PostAsync("/v1/jobs?include=intervals", ServiceClient.SmallJob, ("Prefer", "safe, WAIT=9999"));
        var live = await service.Client.PostAsync("/v1/jobs", ServiceClient.LongJob(), ("Prefer", "wait=1"));

        Assert.Equal(15, ended.Expect(200)["result/intervals/0/units"].GetArrayLength());
        Assert.Equal("wait=120", ended.Headers["Preference-Applied"]);
        Assert.False(live.Expect(202).Has("result"));
    }

    [Theory, BothStores]
    public async Task The_etag_matches_until_the_job_or_the_view_changes(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);
        var accepted = await service.Client.PostAsync("/v1/jobs", ServiceClient.SmallJob);
        var path = accepted.Headers["Location"];
        await service.Client.EndOfAsync(path);

        var ended = (await service.Client.GetAsync(path, ("If-None-Match", accepted.Headers["ETag"]))).Expect(200);

        Assert.Empty((await service.Client.GetAsync(path, ("If-None-Match", ended.Headers["ETag"]))).Expect(304).Body);
        (await service.Client.GetAsync($"{path}?include=intervals", ("If-None-Match", ended.Headers["ETag"]))).Expect(200);
    }

    [Theory, BothStores]
    public async Task Posting_the_stored_request_repeats_the_job(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);
        var first = await service.Client.SolveAsync("""
            {"systemId": "coelho-15", "demandMw": 2300, "conditions": {"G1": {"previousMw": null}},
             "solver": {"variant": 3, "constraintHandling": "penalty", "runs": 3}}
            """);

        var request = await service.Client.GetAsync($"/v1/jobs/{first.Text("id")}/request");
        var second = await service.Client.SolveAsync(request.Body);

        Assert.InRange(request["solver/seed"].GetInt64(), 0, (1L << 53) - 1);
        Assert.Equal("pso", request.Text("solver/method"));
        Assert.Equal("""{"previousMw":null}""", request.Text("conditions/G1"));
        Assert.Equal(first.Text("result/swarm/runs"), second.Text("result/swarm/runs"));
        Assert.Equal(first.Text("result/intervals"), second.Text("result/intervals"));
    }

    [Theory, BothStores]
    public async Task A_request_that_no_schedule_meets_succeeds_as_infeasible(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);

        var job = await service.Client.SolveAsync("""
            {"system": {"units": [{"id": "A", "minMw": 0, "maxMw": 100, "cost": {"linear": 10}}]}, "demandMw": 140}
            """);

        Assert.Equal(("succeeded", "infeasible"), (job.Text("status"), job.Text("result/outcome")));
        Assert.Equal(40, job.Number("result/diagnosis/0/shortfallMw"), 1e-6);
    }

    [Theory, BothStores]
    public async Task Old_jobs_are_erased_and_live_ones_are_kept(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store, "Dispatch:RetentionDays=0.000001", "Dispatch:Workers=1");
        var ended = await service.Client.SubmitAsync();
        var live = await service.Client.SubmitAsync(ServiceClient.LongJob());

        await Patience.UntilAsync(() => service.Client.GetAsync(ended), reply => reply.Status == 404);

        Assert.False((await service.Client.GetAsync(live)).Expect(200).Has("endedAt"));
    }
}
