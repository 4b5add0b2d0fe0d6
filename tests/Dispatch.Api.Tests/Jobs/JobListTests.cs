using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Jobs;

public sealed class JobListTests
{
    [Theory, BothStores]
    public async Task Pages_run_newest_first_and_a_new_job_does_not_shift_them(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);
        List<string> newestFirst = [];
        for (var job = 0; job < 5; job++)
        {
            newestFirst.Insert(0, (await service.Client.SolveAsync(Tagged("a&b"))).Text("id"));
            await service.Client.SolveAsync();
        }

        List<string> listed = [];
        for (var link = "/v1/jobs?limit=2&tag=a%26b&status=succeeded"; link is not null;)
        {
            var page = (await service.Client.GetAsync(link)).Expect(200);
            listed.AddRange(page.Each("items", "id"));
            Assert.False(page.Has("items/0/result"));
            await service.Client.SolveAsync(Tagged("a&b"));
            link = page.Has("nextLink") ? page.Text("nextLink") : null;
        }

        Assert.Equal(newestFirst, listed);
    }

    [Theory, BothStores]
    public async Task Filters_match_exactly_and_a_tag_stays_text(StoreKind store)
    {
        const string Tag = "Süd'; DROP TABLE jobs; -- %";
        await using var service = await TestService.StartAsync(store);
        var ended = (await service.Client.SolveAsync(Tagged(Tag))).Text("id");
        var study = await service.Client.SubmitAsync(ServiceClient.LongJob(more: """, "tags": ["other"]"""));
        var running = (await service.Client.ProgressOfAsync(study)).Text("id");

        Assert.Equal([running, ended], await ListAsync(""));
        Assert.Equal([running], await ListAsync("status=Running"));
        Assert.Equal([ended], await ListAsync($"tag={Uri.EscapeDataString(Tag)}"));
        Assert.Empty(await ListAsync($"tag={Uri.EscapeDataString(Tag)}&status=running"));
        Assert.Equal([running], await ListAsync("tag=other&status=running"));
        Assert.Equal([ended], await ListAsync("tag=other&status=succeeded"));
        Assert.Empty(await ListAsync("tag=%25"));
        Assert.Empty(await ListAsync("tag=%00"));

        async Task<IReadOnlyList<string>> ListAsync(string query) =>
            (await service.Client.GetAsync($"/v1/jobs?{query}")).Each("items", "id");
    }

    private static string Tagged(string tag) => $$"""{"systemId": "coelho-15", "demandMw": 2630, "tags": ["{{tag}}", "other"]}""";
}
