using Dispatch.Api.Security;
using Dispatch.TestSupport.Service;

namespace Dispatch.Benchmarks.Service;

/// <summary>One tenant polls and sends small jobs while another does its worst, all at once, under a small heap.</summary>
internal sealed class NeighboursBenchmark : IBenchmark
{
    private const int HeapMb = 512;
    private const int StalledCount = 1_000;
    private const int UrgentJobs = 100;
    private const double UrgentJobSeconds = 1;
    private const int PollsPerSecond = 100;
    private const int WarmUpJobs = 300;
    private const int ClientThreads = 16;
    private const double MostP99Ms = 100;

    private static readonly LargeRequest Large = new(Units: 500, Intervals: 2016);
    private static readonly string[] Downloads = ["xlsx", "xlsx", "csv", "csv"];

    public string Name => "service-neighbours";

    public string Summary => "One tenant's polls and small jobs beside another's stalls, backlog and large work, on sqlite or postgres.";

    public async Task<int> RunAsync(string[] args)
    {
        var (quietKey, greedyKey) = (ApiKey.Create(), ApiKey.Create());
        await using var store = await BenchStore.OpenAsync(args);
        var database = await store.CreateDatabaseAsync();
        await using var service = await ServiceProcess.StartAsync(
            HeapMb, [database.Setting, .. Settings("quiet", quietKey), .. Settings("greedy", greedyKey)]);
        using var quiet = new ServiceClient(service.Client.Address, quietKey.Secret);
        using var greedy = new ServiceClient(service.Client.Address, greedyKey.Secret);
        var polled = await SmallJobs.SolveAsync(quiet, 0);
        await Timings.OfCallsAsync(WarmUpJobs, 1, async number => await quiet.GetAsync(await SmallJobs.SolveAsync(quiet, number)));
        var largeJob = (await greedy.PostAsync("/v1/jobs", LargeRequest.Json(Large.Job), ("Prefer", "wait=120"))).Expect(200);
        var result = $"{largeJob.Headers["Location"]}/result";
        var evaluation = LargeRequest.Json(Large.Evaluation);
        var tooLarge = LargeRequest.Json(new LargeRequest(100, 2016) { Stores = 1000 }.Job);
        var twoMegabytes = ServiceClient.SmallJob.PadRight(2_000_000);

        Console.WriteLine($"| Under a heap of {HeapMb} MB | {store.Name} |\n|---|---|");
        foreach (var format in Downloads.Distinct())
        {
            var aloneMs = await Timings.TimeMsAsync(() => greedy.DrainAsync($"{result}?format={format}"));
            Console.WriteLine($"| {Large.Units} units × {Large.Intervals:N0} intervals as {format}, alone | {aloneMs / 1000:F1} s |");
        }

        // Both tenants share this process. Its own collections, or a wait for its own threads, would count as the service's delay.
        ThreadPool.SetMinThreads(ClientThreads, 1);
        GC.Collect();
        var greed = Task.Run(async () =>
        {
            using var stalled = new StalledUploads();
            await stalled.AddAsync(greedy.Address, greedyKey.Secret, StalledCount);
            var urgent = ServiceClient.LongJob(UrgentJobSeconds, """, "priority": "urgent" """);
            await Timings.OfCallsAsync(UrgentJobs, 1, _ => greedy.SubmitAsync(urgent));
            (await greedy.PostAsync("/v1/jobs", tooLarge)).Expect(413, "tooLarge");
            return await Task.WhenAll(
                Timings.OfCallsAsync(Downloads.Length, Downloads.Length, k => greedy.DrainAsync($"{result}?format={Downloads[k]}")),
                Timings.OfCallsAsync(4, 4, _ => greedy.DrainAsync("/v1/evaluations", evaluation)));
        });
        var calls = await Task.WhenAll(
            RepeatAsync(1.0 / PollsPerSecond, async _ => (await quiet.GetAsync(polled)).Expect(200), greed),
            RepeatAsync(0.5, number => SmallJobs.SolveAsync(quiet, number), greed),
            RepeatAsync(2, _ => quiet.SubmitAsync(twoMegabytes), greed));

        Console.WriteLine($"| The greedy tenant's four downloads | {(await greed)[0]} |\n| Its four evaluations | {(await greed)[1]} |");
        Console.WriteLine($"| The quiet tenant's {calls[0].Count:N0} polls | {calls[0]} |");
        Console.WriteLine($"| Its {calls[1].Count} small jobs, submit to result, among urgent ones of {UrgentJobSeconds} s | {calls[1]} |");
        Console.WriteLine($"| Its {calls[2].Count} requests of 2 MB | {calls[2]} |");
        Console.WriteLine($"| Peak memory of the process | {service.PeakMemoryBytes / 1e6:N0} MB |");

        // A request that fails has thrown by now.
        return calls[0].P99Ms < MostP99Ms ? 0 : 1;
    }

    private static IEnumerable<string> Settings(string tenant, ApiKey key) =>
        key.Settings(tenant, tenant, KeyAccess.Write).Select(variable => variable.Replace("__", ":", StringComparison.Ordinal));

    private static Task<Timings> RepeatAsync(double everySeconds, Func<int, Task> call, Task until) =>
        Task.Run(() => Timings.AtRateAsync(_ => !until.IsCompleted, 1 / everySeconds, call));
}
