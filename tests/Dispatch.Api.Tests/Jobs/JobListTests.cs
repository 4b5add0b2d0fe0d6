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

    [Theory, BothStores]
    public async Task Jobs_are_filtered_by_outcome_and_by_time_of_submission(StoreKind store)
    {
        const string TooMuch = """{"systemId": "coelho-15", "demandMw": 9000, "tags": ["a"]}""";
        await using var service = await TestService.StartAsync(store);
        List<Reply> jobs = [];
        foreach (var request in (string[])[Tagged("a"), TooMuch, Tagged("b"), TooMuch])
        {
            jobs.Add(await service.Client.SolveAsync(request));
        }

        Assert.Equal([3, 1], await ListAsync("outcome=infeasible"));
        Assert.Equal([2, 0], await ListAsync("outcome=optimal&status=succeeded"));
        Assert.Equal([0], await ListAsync("outcome=optimal&tag=a"));
        Assert.Empty(await ListAsync("outcome=infeasible&tag=b"));
        Assert.Empty(await ListAsync("outcome=optimal&status=canceled"));
        Assert.Equal([2, 1], await ListAsync($"createdFrom={TimeOf(1)}&createdBefore={TimeOf(3)}"));
        Assert.Equal([3, 2], await ListAsync($"createdFrom={TimeOf(1, laterTicks: 1)}&createdBefore={TimeOf(3, laterTicks: 1)}"));
        Assert.Equal([1, 0], await ListAsync($"tag=a&createdFrom=2001-01-01T00:00Z&createdBefore={TimeOf(3)}"));
        Assert.Equal([3], await ListAsync($"outcome=infeasible&createdFrom={TimeOf(2)}&createdBefore=9999-12-31T23:59:59.9999999Z"));
        var refusal = await service.Client.GetAsync("/v1/jobs?outcome=good&createdFrom=2026-03-29T12:00:00&createdBefore=today");
        Assert.Equal(["?outcome", "?createdFrom", "?createdBefore"], refusal.Expect(400, "invalid").Each("errors", "pointer"));

        // With a plus that is not escaped, as people type it.
        string TimeOf(int job, int laterTicks = 0) =>
            $"{jobs[job]["createdAt"].GetDateTimeOffset().AddTicks(laterTicks).ToOffset(TimeSpan.FromHours(2)):O}";

        async Task<List<int>> ListAsync(string query)
        {
            List<int> listed = [];
            for (var link = $"/v1/jobs?limit=1&{query}"; link is not null;)
            {
                var page = (await service.Client.GetAsync(link)).Expect(200);
                listed.AddRange(page.Each("items", "id").Select(id => jobs.FindIndex(job => job.Text("id") == id)));
                link = page.Has("nextLink") ? page.Text("nextLink") : null;
            }

            return listed;
        }
    }

    private static string Tagged(string tag) => $$"""{"systemId": "coelho-15", "demandMw": 2630, "tags": ["{{tag}}", "other"]}""";
}
