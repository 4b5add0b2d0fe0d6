using System.Diagnostics;
using Dispatch.TestSupport.Service;

namespace Dispatch.Benchmarks.Service;

/// <summary>The service as a process of its own, over HTTP on loopback. The clients and any PostgreSQL share its cores.</summary>
internal sealed class ServiceBenchmark : IBenchmark
{
    private const int Starts = 5;
    private const int JobsInTurn = 500;
    private const int JobsTogether = 10_000;
    private const int Polls = 50_000;
    private const int Clients = 16;

    public string Name => "service";

    public string Summary => "Start-up, small jobs, polls and memory, on sqlite or postgres.";

    public async Task<int> RunAsync(string[] args)
    {
        await using var store = await BenchStore.OpenAsync(args);
        Console.WriteLine($"| Figure | {store.Name} |\n|---|---|");
        await MeasureStartsAsync(store);

        await using var service = await (await store.CreateDatabaseAsync()).StartServiceAsync();
        var client = service.Client;
        var inTurn = await Timings.OfCallsAsync(JobsInTurn, 1, number => SmallJobs.SolveAsync(client, number));
        Console.WriteLine($"| Submit to result, the first {JobsInTurn} jobs, one at a time | {inTurn} |");

        var paths = new string[JobsTogether];
        var jobs = await Timings.OfCallsAsync(JobsTogether, Clients, async k => paths[k] = await SmallJobs.SolveAsync(client, k));
        Console.WriteLine($"| Submit to result, {JobsTogether:N0} jobs from {Clients} clients | {jobs.PerSecond:N0} a second; {jobs} |");
        Console.WriteLine($"| Peak resident memory over those jobs | {service.PeakMemoryBytes / 1e6:F0} MB |");

        var polls = await Timings.OfCallsAsync(Polls, Clients, async k => (await client.GetAsync(paths[k % paths.Length])).Expect(200));
        Console.WriteLine($"| {Polls:N0} polls of those jobs from {Clients} clients | {polls.PerSecond:N0} a second; {polls} |");
        return 0;
    }

    private static async Task MeasureStartsAsync(BenchStore store)
    {
        List<double> readyMs = [], firstJobMs = [];
        for (var start = 0; start < Starts; start++)
        {
            var database = await store.CreateDatabaseAsync();
            var launched = Stopwatch.StartNew();
            await using var service = await database.StartServiceAsync();
            await Patience.UntilAsync(() => service.Client.GetAsync("/health/ready"), reply => reply.Status == 200);
            readyMs.Add(launched.Elapsed.TotalMilliseconds);
            await SmallJobs.SolveAsync(service.Client, start);
            firstJobMs.Add(launched.Elapsed.TotalMilliseconds);
        }

        Console.WriteLine($"| Launch to ready on an empty database, {Starts} times | {new Timings(readyMs)} |");
        Console.WriteLine($"| Launch to the first result | {new Timings(firstJobMs)} |");
    }
}
