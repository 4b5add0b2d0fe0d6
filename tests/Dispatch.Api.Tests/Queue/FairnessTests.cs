using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Queue;

public sealed class FairnessTests
{
    [Theory, BothStores]
    public async Task An_urgent_job_passes_busy_workers_and_the_rest_run_by_priority_and_age(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store, "Dispatch:Workers=1");
        var client = service.Client;
        var study = await client.SubmitAsync(ServiceClient.LongJob());
        await client.ProgressOfAsync(study);
        var low = await client.SubmitAsync(SmallJob("low"));
        var older = await client.SubmitAsync(SmallJob("normal"));
        var newer = await client.SubmitAsync();

        Assert.Equal("succeeded", (await client.SolveAsync(SmallJob("urgent"))).Text("status"));
        Assert.Equal(3, (await client.GetAsync("/v1/jobs?status=queued"))["items"].GetArrayLength());

        await client.PostAsync($"{study}/cancel");
        var ended = await Task.WhenAll(client.EndOfAsync(older), client.EndOfAsync(newer), client.EndOfAsync(low));
        Assert.Equal(ended, ended.OrderBy(job => job["startedAt"].GetDateTimeOffset()));
    }

    [Theory, BothStores]
    public async Task Jobs_that_a_restart_interrupted_leave_the_urgent_slot_free(StoreKind kind)
    {
        using var store = await TestStore.CreateAsync(kind);
        await using (var first = await TestService.StartAsync(store, "Dispatch:Workers=1"))
        {
            await first.Client.ProgressOfAsync(await first.Client.SubmitAsync(ServiceClient.LongJob()));
            await first.Client.SubmitAsync(ServiceClient.LongJob());
        }

        await using var second = await TestService.StartAsync(store, "Dispatch:Workers=1");
        await Patience.UntilAsync(() => second.Client.GetAsync("/v1/jobs?status=running"), page => page.Has("items/0/progress/bestCost"));

        Assert.Equal("succeeded", (await second.Client.SolveAsync(SmallJob("urgent"))).Text("status"));
        Assert.Equal(1, (await second.Client.GetAsync("/v1/jobs?status=running"))["items"].GetArrayLength());
    }

    [Theory, BothStores]
    public async Task An_urgent_job_that_a_restart_interrupted_passes_a_backlog_again(StoreKind kind)
    {
        using var store = await TestStore.CreateAsync(kind);
        string study, urgent;
        await using (var first = await TestService.StartAsync(store, "Dispatch:Workers=1"))
        {
            await first.Client.ProgressOfAsync(study = await first.Client.SubmitAsync(ServiceClient.LongJob()));
            await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => first.Client.SubmitAsync(ServiceClient.LongJob())));
            urgent = await first.Client.SubmitAsync(ServiceClient.LongJob(more: """, "priority": "urgent" """));
            await first.Client.ProgressOfAsync(urgent);
        }

        await using var second = await TestService.StartAsync(store, "Dispatch:Workers=1");

        await Task.WhenAll(second.Client.ProgressOfAsync(urgent), second.Client.ProgressOfAsync(study));
        Assert.Equal(10, (await second.Client.GetAsync("/v1/jobs?status=queued"))["items"].GetArrayLength());
    }

    [Theory, BothStores]
    public async Task A_deadline_ends_a_running_job_with_its_best_and_a_queued_one_with_nothing(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store, "Dispatch:Workers=1");

        var running = await WithDeadlineAsync(service.Client, until: job => job.Has("result/totalCost"));
        await service.Client.ProgressOfAsync(await service.Client.SubmitAsync(ServiceClient.LongJob()));
        var queued = await WithDeadlineAsync(service.Client, until: _ => true);

        Assert.Equal(("succeeded", "timeLimit"), (running.Text("status"), running.Text("result/stoppedBy")));
        Assert.Equal(("noSolution", "timeLimit"), (queued.Text("result/outcome"), queued.Text("result/stoppedBy")));
        Assert.Equal("deadlineInQueue", queued.Text("result/warnings/0/code"));
    }

    [Theory, BothStores]
    public async Task A_full_queue_refuses_only_its_own_tenant_and_priority(StoreKind store)
    {
        TestKey north = TestKey.For("north"), south = TestKey.For("south");
        await using var service = await TestService.StartAsync(
            store, [.. north.Settings, .. south.Settings, "Dispatch:TenantLimits:LiveJobs=1"]);
        using ServiceClient busy = new(service.Address, north.Secret), other = new(service.Address, south.Secret);
        var study = await busy.SubmitAsync(ServiceClient.LongJob());

        Assert.Equal("5", (await busy.PostAsync("/v1/jobs", ServiceClient.SmallJob)).Expect(429, "queueFull").Headers["Retry-After"]);
        await other.SubmitAsync();
        await busy.SubmitAsync(SmallJob("urgent"));

        await busy.PostAsync($"{study}/cancel");
        await busy.EndOfAsync(study);
        await busy.SubmitAsync();
    }

    [Fact]
    public async Task A_tenant_past_its_rate_gets_429_and_no_other_does()
    {
        TestKey north = TestKey.For("north"), south = TestKey.For("south");
        await using var service = await TestService.StartAsync(
            [.. north.Settings, .. south.Settings, "Dispatch:TenantLimits:WritesPerSecond=1"]);
        using ServiceClient hasty = new(service.Address, north.Secret), other = new(service.Address, south.Secret);

        var refusal = await Patience.UntilAsync(() => hasty.PostAsync("/v1/jobs", "{}"), reply => reply.Status != 400);

        Assert.Equal("1", refusal.Expect(429, "rateLimited").Headers["Retry-After"]);
        (await hasty.GetAsync("/v1/jobs")).Expect(200);
        await other.SubmitAsync();
    }

    private static string SmallJob(string priority) => $$"""{"systemId": "coelho-15", "demandMw": 2630, "priority": "{{priority}}"}""";

    /// <summary>Allows more time on each try, since a slow machine may miss a near deadline altogether.</summary>
    private static async Task<Reply> WithDeadlineAsync(ServiceClient client, Func<Reply, bool> until)
    {
        var allowed = TimeSpan.FromSeconds(0.3);
        return await Patience.UntilAsync(TryAsync, reply => reply.Status == 200 && until(reply));

        async Task<Reply> TryAsync()
        {
            allowed *= 2;
            var deadline = DateTimeOffset.UtcNow.ToOffset(TimeSpan.FromHours(-5)) + allowed;
            var reply = await client.PostAsync("/v1/jobs", ServiceClient.LongJob(more: $", \"deadline\": \"{deadline:O}\""));
            return reply.Status == 202 ? await client.EndOfAsync(reply.Headers["Location"]) : reply;
        }
    }
}
