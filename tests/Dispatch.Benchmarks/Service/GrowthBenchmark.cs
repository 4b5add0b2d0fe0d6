using Dapper;
using Dispatch.TestSupport.Service;
using Npgsql;

namespace Dispatch.Benchmarks.Service;

/// <summary>Two services, with few jobs and with many, answer the same reads turn about, so that both meet the same noise.</summary>
internal sealed class GrowthBenchmark : IBenchmark
{
    private const int FewJobs = 1_000;
    private const int ManyJobs = 100_000;
    private const int Reads = 500;

    /// <summary>Each copy of a job is one hour older than the last, and has the copy's number at the start of its id.</summary>
    private const string CopyJobs = """
        INSERT INTO jobs (id, tenant, status, priority, created_at, started_at, ended_at, labels, attempts, fraction, outcome, summary)
        SELECT @prefix || substr(id, 5), tenant, status, priority, created_at - @age, started_at - @age, ended_at - @age, labels,
          attempts, fraction, outcome, summary FROM jobs WHERE id > @copies;
        INSERT INTO job_requests (job_id, document) SELECT @prefix || substr(job_id, 5), document FROM job_requests WHERE job_id > @copies;
        INSERT INTO job_tags SELECT @prefix || substr(job_id, 5), tag, tenant, created_at - @age FROM job_tags WHERE job_id > @copies;
        INSERT INTO result_blocks
        SELECT @prefix || substr(job_id, 5), first_interval, end_interval, document FROM result_blocks WHERE job_id > @copies
        """;

    public string Name => "service-growth";

    public string Summary => "Polls and lists with 1,000 and with 100,000 jobs stored, on sqlite or postgres.";

    public async Task<int> RunAsync(string[] args)
    {
        await using var store = await BenchStore.OpenAsync(args);
        await using var few = await FillAsync(store, FewJobs);
        await using var many = await FillAsync(store, ManyJobs);
        var (fewReads, manyReads) = (await ReadsAsync(few.Client, FewJobs), await ReadsAsync(many.Client, ManyJobs));

        Console.WriteLine($"| Median of {Reads:N0} reads on {store.Name} (ms) | {FewJobs:N0} jobs | {ManyJobs:N0} jobs |\n|---|---:|---:|");
        foreach (var (fewRead, manyRead) in fewReads.Zip(manyReads))
        {
            List<double> fewMs = [], manyMs = [];
            for (var read = 0; read < Reads; read++)
            {
                fewMs.Add(await Timings.TimeMsAsync(async () => (await few.Client.GetAsync(fewRead.Path())).Expect(200)));
                manyMs.Add(await Timings.TimeMsAsync(async () => (await many.Client.GetAsync(manyRead.Path())).Expect(200)));
            }

            Console.WriteLine($"| {fewRead.Name} | {new Timings(fewMs).MedianMs:F2} | {new Timings(manyMs).MedianMs:F2} |");
        }

        return 0;
    }

    /// <summary>The service solves the first thousand. The rest are copies of their rows, which saves minutes.</summary>
    private static async Task<ServiceProcess> FillAsync(BenchStore store, int jobCount)
    {
        var database = await store.CreateDatabaseAsync();
        await using (var first = await database.StartServiceAsync())
        {
            await Timings.OfCallsAsync(FewJobs, 16, number => SmallJobs.SolveAsync(first.Client, number));
        }

        await using var connection = database.Connect();
        for (var copy = 1; copy < jobCount / FewJobs; copy++)
        {
            await connection.ExecuteAsync(
                CopyJobs, new { prefix = $"{copy:x4}", age = copy * TimeSpan.MicrosecondsPerHour, copies = "01" });
        }

        if (connection is NpgsqlConnection)
        {
            // Autovacuum would have done this while the table grew.
            await connection.ExecuteAsync("VACUUM ANALYZE");
        }

        return await database.StartServiceAsync();
    }

    private static async Task<(string Name, Func<string> Path)[]> ReadsAsync(ServiceClient client, int jobCount)
    {
        List<string> ids = [], pages = [];
        for (var link = "/v1/jobs"; link is not null;)
        {
            var page = (await client.GetAsync(link)).Expect(200);
            pages.Add(link);
            ids.AddRange(page.Each("items", "id"));
            link = page.Has("nextLink") ? page.Text("nextLink") : null;
        }

        if (ids.Distinct().Count() != jobCount)
        {
            throw new InvalidDataException($"The list has {ids.Count} jobs, and not {jobCount}.");
        }

        // The service with few jobs gets as much warming up as the walk has given the other.
        await Timings.OfCallsAsync(ManyJobs / (ids.Count / pages.Count) - pages.Count + 1, 1, _ => client.GetAsync("/v1/jobs"));
        var random = new Random(1);
        return
        [
            ("Poll any job", () => $"/v1/jobs/{ids[random.Next(ids.Count)]}"),
            ("Any job's result", () => $"/v1/jobs/{ids[random.Next(ids.Count)]}/result"),
            ("The first page of 50", () => "/v1/jobs"),
            ("Any page", () => pages[random.Next(pages.Count)]),
            ("By a status that all have", () => "/v1/jobs?status=succeeded"),
            ("By a status that none has", () => "/v1/jobs?status=failed"),
            ("By a tag that all have", () => $"/v1/jobs?tag={SmallJobs.Tag}"),
            ("By a tag that none has", () => "/v1/jobs?tag=none"),
            ("By a common tag and a common status", () => $"/v1/jobs?tag={SmallJobs.Tag}&status=succeeded"),
            ("By a common tag and a rare status", () => $"/v1/jobs?tag={SmallJobs.Tag}&status=running"),
            ("By a rare tag and a rare status", () => "/v1/jobs?tag=none&status=running"),
            ("By a rare tag and a common status", () => "/v1/jobs?tag=none&status=succeeded"),
            ("By an outcome that all have", () => "/v1/jobs?outcome=optimal"),
            ("By a rare outcome, a common tag and status", () => $"/v1/jobs?outcome=infeasible&tag={SmallJobs.Tag}&status=succeeded"),
            ("By a common outcome and a rare status", () => "/v1/jobs?outcome=optimal&status=canceled"),
            ("By a common outcome and a rare tag", () => "/v1/jobs?outcome=optimal&tag=none"),
            ("By a time after all", () => "/v1/jobs?createdFrom=2999-01-01T00:00:00Z"),
            ("By a time before all, and a common tag", () => $"/v1/jobs?createdBefore=2001-01-01T00:00:00Z&tag={SmallJobs.Tag}"),
        ];
    }
}
