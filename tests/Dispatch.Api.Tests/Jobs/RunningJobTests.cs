using System.Net.ServerSentEvents;
using System.Text.Json;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Jobs;

public sealed class RunningJobTests
{
    [Theory, BothStores]
    public async Task A_running_job_shows_its_best_schedule_and_a_cancel_keeps_it(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);
        var client = service.Client;
        var path = await client.SubmitAsync(ServiceClient.LongJob());
        await client.ProgressOfAsync(path);

        var draft = await Patience.UntilAsync(() => client.GetAsync($"{path}/result"), reply => reply.Status == 200);
        Assert.False(draft["final"].GetBoolean());
        Assert.Equal(15, draft["intervals/0/units"].GetArrayLength());
        Assert.False((await client.GetAsync(path)).Has("result"));
        (await client.DeleteAsync(path)).Expect(409, "jobNotEnded");

        (await client.PostAsync($"{path}/cancel")).Expect(200);
        var job = await client.EndOfAsync(path);
        Assert.Equal(("canceled", "cancel"), (job.Text("status"), job.Text("result/stoppedBy")));
        Assert.True(job["result/final"].GetBoolean());
        Assert.InRange(job.Number("result/totalCost"), 32704.4, draft.Number("totalCost") + 1e-6);
        Assert.Equal(job.Text("endedAt"), (await client.PostAsync($"{path}/cancel")).Expect(200).Text("endedAt"));
    }

    [Theory, BothStores]
    public async Task A_queued_job_has_no_result_and_can_be_canceled(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store, "Dispatch:Workers=1");
        await service.Client.ProgressOfAsync(await service.Client.SubmitAsync(ServiceClient.LongJob()));
        var path = await service.Client.SubmitAsync();

        (await service.Client.GetAsync($"{path}/result")).Expect(409, "noResultYet");
        var canceled = (await service.Client.PostAsync($"{path}/cancel")).Expect(200);

        Assert.Equal(("canceled", "noSolution"), (canceled.Text("status"), canceled.Text("result/outcome")));
        Assert.False(canceled.Has("startedAt"));
    }

    [Theory, BothStores]
    public async Task A_time_limit_ends_the_job_as_succeeded(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);

        var job = await service.Client.SolveAsync(ServiceClient.LongJob(seconds: 0.2));

        Assert.Equal(("succeeded", "timeLimit"), (job.Text("status"), job.Text("result/stoppedBy")));
    }

    [Theory, BothStores]
    public async Task Events_tell_of_progress_and_close_at_the_end(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);
        var path = await service.Client.SubmitAsync(ServiceClient.LongJob());
        await using var stream = await service.Client.OpenAsync($"{path}/events");
        List<(string Type, JsonElement Data)> events = [];

        await foreach (var item in SseParser.Create(stream).EnumerateAsync(TestContext.Current.CancellationToken))
        {
            events.Add((item.EventType, JsonElement.Parse(item.Data)));
            if (item.EventType == "progress" && events[^1].Data.TryGetProperty("bestCost", out _))
            {
                await service.Client.PostAsync($"{path}/cancel");
            }
        }

        var statuses = events.Where(item => item.Type == "status").Select(item => item.Data.GetProperty("status").GetString());
        Assert.Equal(["running", "canceled"], statuses.SkipWhile(status => status == "queued"));
        Assert.Equal(("status", "status"), (events[0].Type, events[^1].Type));
    }
}
