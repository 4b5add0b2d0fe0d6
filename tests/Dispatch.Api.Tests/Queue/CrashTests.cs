using Dispatch.Api.Settings;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Queue;

/// <summary>On real processes.</summary>
public sealed class CrashTests
{
    private const string UrgentJob = """{"systemId": "coelho-15", "demandMw": 2630, "priority": "urgent"}""";

    [Fact]
    public async Task Acknowledged_jobs_survive_kill_9_and_one_that_keeps_dying_fails_after_three_tries()
    {
        using var store = await TestStore.CreateAsync(StoreKind.Sqlite);
        string running, queued;
        await using (var first = await StartAsync(store))
        {
            running = await first.Client.SubmitAsync(ServiceClient.LongJob());
            await first.Client.ProgressOfAsync(running);
            queued = await first.Client.SubmitAsync();
            await first.KillAsync();
        }

        for (var attempt = 2; attempt <= 3; attempt++)
        {
            await using var next = await StartAsync(store);
            Assert.Equal(attempt, (await next.Client.ProgressOfAsync(running)).Number("attempts"));
            Assert.Equal("succeeded", (await next.Client.SolveAsync(UrgentJob)).Text("status"));
            Assert.Equal("queued", (await next.Client.GetAsync(queued)).Text("status"));
            await next.KillAsync();
        }

        await using var last = await TestService.StartAsync(store);
        var failed = await last.Client.EndOfAsync(running);
        Assert.Equal(("failed", "workerLost", 3), (failed.Text("status"), failed.Text("error/code"), failed.Number("attempts")));
        (await last.Client.GetAsync($"{running}/result")).Expect(409, "jobFailed");
        Assert.Equal("optimal", (await last.Client.EndOfAsync(queued)).Text("result/outcome"));
    }

    [Theory, BothStores]
    public async Task Sigterm_hands_jobs_back_without_counting_an_attempt(StoreKind kind)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        using var store = await TestStore.CreateAsync(kind);
        await using var first = await StartAsync(store);
        var ended = await first.Client.SolveAsync();
        var running = await first.Client.SubmitAsync(ServiceClient.LongJob());
        await first.Client.ProgressOfAsync(running);
        var queued = await first.Client.SubmitAsync();
        await using var events = await first.Client.OpenAsync($"{running}/events");

        await first.TerminateAsync();

        Assert.Equal(0, await first.ExitCodeAsync());
        Assert.DoesNotContain(first.Lines, line => line.Contains("\"@l\":\"Error\"", StringComparison.Ordinal));
        await using var second = await TestService.StartAsync(store);
        Assert.Equal(1, (await second.Client.ProgressOfAsync(running)).Number("attempts"));
        Assert.Equal("optimal", (await second.Client.EndOfAsync(queued)).Text("result/outcome"));
        Assert.Equal(ended.Body, (await second.Client.EndOfAsync($"/v1/jobs/{ended.Text("id")}")).Body);
    }

    [Fact]
    public async Task A_damaged_queue_is_named_and_once_deleted_is_rebuilt_from_the_jobs()
    {
        using var store = await TestStore.CreateAsync(StoreKind.Sqlite);
        string queued;
        await using (var first = await TestService.StartAsync(store, "Dispatch:Workers=1"))
        {
            await first.Client.ProgressOfAsync(await first.Client.SubmitAsync(ServiceClient.LongJob()));
            queued = await first.Client.SubmitAsync();
        }

        Array.ForEach(QueueFiles(), file => File.WriteAllText(file, new string('x', 4096)));
        var refusal = await Assert.ThrowsAsync<SettingsException>(() => TestService.StartAsync(store));
        Assert.Contains("delete queue.db*", refusal.Message, StringComparison.Ordinal);
        Array.ForEach(QueueFiles(), File.Delete);

        await using var second = await TestService.StartAsync(store);
        Assert.Equal("optimal", (await second.Client.EndOfAsync(queued)).Text("result/outcome"));

        string[] QueueFiles() => Directory.GetFiles(store.Folder!.Path, "queue.db*");
    }

    private static Task<ServiceProcess> StartAsync(TestStore store) =>
        ServiceProcess.StartAsync(store.Setting, "Dispatch:Workers=1", "Dispatch:SettleSeconds=0");
}
