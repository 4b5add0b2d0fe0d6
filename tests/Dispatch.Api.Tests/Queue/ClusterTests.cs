using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Queue;

public sealed class ClusterTests
{
    [Fact]
    public async Task Nodes_start_together_and_any_api_node_serves_any_job()
    {
        using var store = await TestStore.CreateAsync(StoreKind.Postgres);
        string[] roles = ["Api", "Api", "Worker", "Worker"];
        var nodes = await Task.WhenAll(roles.Select(role => Task.Run(() => TestService.StartAsync(store, $"Dispatch:Role={role}"))));
        await using TestService first = nodes[0], second = nodes[1], worker = nodes[2], otherWorker = nodes[3];
        await Task.WhenAll(nodes.Select(ReadyAsync));

        Assert.Equal("optimal", (await second.Client.EndOfAsync(await first.Client.SubmitAsync())).Text("result/outcome"));

        var path = await first.Client.SubmitAsync(ServiceClient.LongJob());
        using var events = new StreamReader(await second.Client.OpenAsync($"{path}/events"));
        await second.Client.ProgressOfAsync(path);
        var draft = await Patience.UntilAsync(() => second.Client.GetAsync($"{path}/result"), reply => reply.Status == 200);
        Assert.False(draft["final"].GetBoolean());
        await second.Client.PostAsync($"{path}/cancel");
        Assert.True((await first.Client.EndOfAsync(path)).Has("result/intervals/0"));
        Assert.Contains("\"canceled\"", await events.ReadToEndAsync(TestContext.Current.CancellationToken), StringComparison.Ordinal);
        (await worker.Client.GetAsync(path)).Expect(404, "notFound");
    }

    [Fact]
    public async Task An_api_node_solves_nothing_and_a_late_worker_takes_the_backlog()
    {
        using var store = await TestStore.CreateAsync(StoreKind.Postgres);
        await using var api = await TestService.StartAsync(store, "Dispatch:Role=Api");
        var path = await api.Client.SubmitAsync();
        Assert.Equal("queued", (await api.Client.GetAsync(path, ("Prefer", "wait=1"))).Text("status"));

        await using var worker = await TestService.StartAsync(store, "Dispatch:Role=Worker");

        Assert.Equal("succeeded", (await api.Client.EndOfAsync(path)).Text("status"));
    }

    [Fact]
    public async Task An_outage_gives_503_and_the_nodes_and_their_event_streams_recover_by_themselves()
    {
        SharedPostgres.SkipUnlessInstalled();
        await using var postgres = await PostgresServer.CreateAsync();
        using var store = await TestStore.CreateAsync(postgres);
        await using var early = await TestService.StartAsync(store);
        var running = await early.Client.SubmitAsync(ServiceClient.LongJob());
        await early.Client.ProgressOfAsync(running);
        using var events = new StreamReader(await early.Client.OpenAsync($"{running}/events"));

        await postgres.CrashAsync();
        await using var late = await TestService.StartAsync(store);
        foreach (var node in (TestService[])[early, late])
        {
            Assert.Contains("Retry-After", (await node.Client.PostAsync("/v1/jobs", ServiceClient.SmallJob)).Expect(503).Headers);
            (await node.Client.GetAsync(running)).Expect(503, "storageUnavailable");
            (await node.Client.GetAsync("/health/ready")).Expect(503);
            (await node.Client.GetAsync("/health/live")).Expect(200);
        }

        await postgres.StartAsync();
        await Task.WhenAll(ReadyAsync(early), ReadyAsync(late));
        Assert.Equal("succeeded", (await late.Client.SolveAsync()).Text("status"));
        await late.Client.PostAsync($"{running}/cancel");
        Assert.Equal("canceled", (await late.Client.EndOfAsync(running)).Text("status"));
        Assert.Contains("\"canceled\"", await events.ReadToEndAsync(TestContext.Current.CancellationToken), StringComparison.Ordinal);
    }

    private static Task<Reply> ReadyAsync(TestService node) =>
        Patience.UntilAsync(() => node.Client.GetAsync("/health/ready"), reply => reply.Status == 200);
}
