using System.Diagnostics;
using Dispatch.TestSupport.Service;

namespace Dispatch.Benchmarks.Service;

/// <summary>How the service answers while every worker runs a study that takes all the cores it can get.</summary>
internal sealed class BusyBenchmark : IBenchmark
{
    private const int WarmUpJobs = 300;
    private const int Backlog = 3_000;
    private const int Clients = 16;
    private const int PollsPerSecond = 1_000;
    private const int PollSeconds = 10;
    private const int UrgentJobs = 100;
    private const int Stops = 20;
    private const double TimeLimitSeconds = 0.3;

    public string Name => "service-busy";

    public string Summary => "Polls, cancels, time limits, urgent jobs and a backlog with every worker busy, on sqlite or postgres.";

    public async Task<int> RunAsync(string[] args)
    {
        await using var store = await BenchStore.OpenAsync(args);
        await using var service = await (await store.CreateDatabaseAsync()).StartServiceAsync();
        var client = service.Client;
        await Timings.OfCallsAsync(WarmUpJobs, 1, async number => await client.GetAsync(await SmallJobs.SolveAsync(client, number)));
        var studies = new string[Environment.ProcessorCount];
        for (var worker = 0; worker < studies.Length; worker++)
        {
            studies[worker] = await StartStudyAsync(client);
        }

        Console.WriteLine($"| With {studies.Length} workers busy | {store.Name} |\n|---|---|");
        var polls = await Timings.AtRateAsync(PollsPerSecond * PollSeconds, PollsPerSecond, async number =>
            Require((await client.GetAsync(studies[number % studies.Length])).Expect(200), "status", "running"));
        Console.WriteLine($"| Polls, {PollsPerSecond:N0} a second for {PollSeconds} s | {polls} |");
        await MeasureStopsAsync(client, studies);

        var paths = new string[Backlog];
        await Timings.OfCallsAsync(Backlog, Clients, async number => paths[number] = await client.SubmitAsync(SmallJobs.Request(number)));
        var urgent = await Timings.OfCallsAsync(UrgentJobs, 1, number => SmallJobs.SolveAsync(client, number, "urgent"));
        Console.WriteLine($"| Submit to result, {UrgentJobs} urgent jobs, past {Backlog:N0} that wait | {urgent} |");

        await Task.WhenAll(studies.Select(study => client.PostAsync($"{study}/cancel")));
        var drain = await Timings.OfCallsAsync(Backlog, 1, async k => SmallJobs.Verify(await client.EndOfAsync(paths[k]), k));
        Console.WriteLine($"| Those that waited, solved and read once the studies are canceled | {drain.PerSecond:N0} a second |");
        return 0;
    }

    private static async Task MeasureStopsAsync(ServiceClient client, string[] studies)
    {
        List<double> cancelsMs = [], overrunsMs = [];
        for (var stop = 0; stop < Stops; stop++)
        {
            var asked = Stopwatch.StartNew();
            Require(await client.PostAsync($"{studies[0]}/cancel"), "result/stoppedBy", "cancel");
            cancelsMs.Add(asked.Elapsed.TotalMilliseconds);
            overrunsMs.Add(await OverrunMsAsync(client));
            studies[0] = await StartStudyAsync(client);
        }

        Console.WriteLine($"| Cancel to the ended job with its schedule, {Stops} times | {new Timings(cancelsMs)} |");
        Console.WriteLine($"| Submit to result, beyond a time limit of {TimeLimitSeconds} s, {Stops} times | {new Timings(overrunsMs)} |");
    }

    private static string Study(double seconds) => ServiceClient.LongJob(seconds, threads: Environment.ProcessorCount);

    private static async Task<string> StartStudyAsync(ServiceClient client)
    {
        var path = await client.SubmitAsync(Study(seconds: 3600));
        await client.ProgressOfAsync(path);
        return path;
    }

    private static async Task<double> OverrunMsAsync(ServiceClient client) => await Timings.TimeMsAsync(async () =>
        Require(await client.PostAsync("/v1/jobs", Study(TimeLimitSeconds), ("Prefer", "wait=60")), "result/stoppedBy", "timeLimit"))
        - (1000 * TimeLimitSeconds);

    private static void Require(Reply job, string field, string value)
    {
        if (job.Text(field) != value || !job.Has("progress/bestCost"))
        {
            throw new InvalidDataException($"Expected a schedule and the {field} {value}, and got {job}");
        }
    }
}
