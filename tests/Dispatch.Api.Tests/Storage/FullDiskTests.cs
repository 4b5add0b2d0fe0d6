using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Storage;

public sealed class FullDiskTests
{
    /// <summary>A limit on the size of the process's files makes its writes fail as a full disk does, and needs no privileges.</summary>
    [Fact]
    public async Task A_full_disk_gives_503_and_every_job_acknowledged_before_it_ends_once_there_is_room()
    {
        Assert.SkipUnless(Programs.SearchPath.Any(folder => File.Exists(Path.Combine(folder, "prlimit"))), "prlimit is not installed.");
        using var store = await TestStore.CreateAsync(StoreKind.Sqlite);
        await using var service = await ServiceProcess.StartAsync(store.Setting);
        List<string> acknowledged = [];

        await service.LimitFileSizeAsync(bytes: 1_000_000);
        for (var refusals = 0; refusals < 10;)
        {
            var reply = await service.Client.PostAsync("/v1/jobs", ServiceClient.SmallJob);
            if (reply.Status == 202)
            {
                acknowledged.Add(reply.Text("id"));
                Assert.InRange(acknowledged.Count, 0, 1000);
            }
            else
            {
                reply.Expect(503, "storageUnavailable");
                refusals++;
            }
        }

        (await service.Client.GetAsync("/health/ready")).Expect(503);
        (await service.Client.GetAsync("/health/live")).Expect(200);

        await service.LimitFileSizeAsync(bytes: null);
        await Patience.UntilAsync(() => service.Client.GetAsync("/health/ready"), reply => reply.Status == 200);
        Assert.Equal(acknowledged.Order(), (await service.Client.GetAsync("/v1/jobs?limit=1000")).Each("items", "id").Order());
        foreach (var id in acknowledged.Append((await service.Client.SolveAsync()).Text("id")))
        {
            Assert.Equal("optimal", (await service.Client.EndOfAsync($"/v1/jobs/{id}")).Text("result/outcome"));
        }

        // Large bodies and results pass through temporary files, and memory stands in for those.
        var large = $"/v1/jobs/{(await service.Client.SolveAsync(LargeRequest.Json(new LargeRequest(50, 200).Job))).Text("id")}";
        var table = await service.Client.GetAsync($"{large}/result?format=csv");
        await service.LimitFileSizeAsync(bytes: 200_000);
        Assert.InRange(table.Content.Length, 400_000, int.MaxValue);
        Assert.Equal(table.Body, (await service.Client.GetAsync($"{large}/result?format=csv")).Body);
    }
}
