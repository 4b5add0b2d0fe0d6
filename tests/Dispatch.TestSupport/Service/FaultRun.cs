using System.Collections.Concurrent;
using System.Diagnostics;

namespace Dispatch.TestSupport.Service;

/// <summary>Sends jobs through one API process and two worker processes, while workers are killed and PostgreSQL crashes.</summary>
public sealed class FaultRun(PostgresServer postgres)
{
    private const int WorkerCount = 2;

    private readonly List<ServiceProcess> everyProcess = [];
    private readonly ConcurrentDictionary<string, int> demandMwByJob = new();
    private int refusedCount;

    /// <param name="minJobs">Jobs keep coming until there are this many and the last kill is over.</param>
    /// <param name="killsPerCrash">PostgreSQL crashes after this many kills, each time.</param>
    public async Task<FaultReport> RunAsync(int minJobs, int kills, int killsPerCrash)
    {
        var database = $"ConnectionStrings:Postgres={await postgres.CreateDatabaseAsync()}";
        try
        {
            var api = (await StartAsync(database, "Dispatch:Role=Api")).Client;
            var killing = KillAsync(api, database, kills, killsPerCrash);
            while (!killing.IsFaulted && (demandMwByJob.Count < minJobs || !killing.IsCompleted))
            {
                await SubmitNextAsync(api);
                await Task.Delay(TimeSpan.FromMilliseconds(demandMwByJob.Count < minJobs ? 50 : 250));
            }

            var (recoveries, crashes) = await killing;
            return new FaultReport(demandMwByJob.Count, refusedCount, crashes, recoveries, await AuditAsync(api));
        }
        finally
        {
            await Task.WhenAll(everyProcess.Select(process => process.DisposeAsync().AsTask()));
        }
    }

    private async Task<ServiceProcess> StartAsync(params string[] settings)
    {
        everyProcess.Add(await ServiceProcess.StartAsync(settings));
        return everyProcess[^1];
    }

    /// <summary>One unit at 10 per MWh, and a demand that no other job has, so that a result shows whose it is.</summary>
    private async Task SubmitNextAsync(ServiceClient api)
    {
        var demandMw = demandMwByJob.Count + 1;
        var request = $$$"""
            {"system": {"units": [{"id": "A", "minMw": 0, "maxMw": 1e6, "cost": {"linear": 10}}]},
             "demandMw": {{{demandMw}}}, "tags": ["load"]}
            """;
        var reply = await api.PostAsync("/v1/jobs", request, ("Idempotency-Key", $"{demandMw}"));
        if (reply.Status == 503)
        {
            refusedCount++;
            return;
        }

        demandMwByJob[reply.Expect(202).Text("id")] = demandMw;
    }

    /// <summary>Each kill hits a worker that is known to be in the middle of a job.</summary>
    private async Task<(List<TimeSpan> Recoveries, int Crashes)> KillAsync(ServiceClient api, string database, int kills, int killsPerCrash)
    {
        List<ServiceProcess> workers = [];
        List<TimeSpan> recoveries = [];
        var crashes = 0;
        await RefillAsync();
        while (recoveries.Count < kills)
        {
            var witness = await Patience.UntilAsync(() => api.PostAsync("/v1/jobs", ServiceClient.LongJob()), reply => reply.Status == 202);
            var (path, started) = (witness.Headers["Location"], $"Job {witness.Text("id")} started");
            await Patience.UntilAsync(() => workers.Any(worker => worker.HasPrinted(started)));
            var victim = workers.First(worker => worker.HasPrinted(started));
            var sinceKill = Stopwatch.StartNew();
            await victim.KillAsync();
            workers.Remove(victim);
            await RefillAsync();
            await Patience.UntilAsync(() => api.GetAsync(path), job => job.Status == 200 && job.Number("attempts") > 1);
            recoveries.Add(sinceKill.Elapsed);
            if (recoveries.Count % killsPerCrash == 0)
            {
                await postgres.CrashAsync();
                await Task.Delay(TimeSpan.FromSeconds(1));
                await postgres.StartAsync();
                crashes++;
            }

            await Patience.UntilAsync(() => api.PostAsync($"{path}/cancel"), job => job.Status == 200 && job.Has("endedAt"));
        }

        return (recoveries, crashes);

        async Task RefillAsync()
        {
            while (workers.Count < WorkerCount)
            {
                workers.Add(await StartAsync(database, "Dispatch:Role=Worker", "Dispatch:Workers=2"));
            }
        }
    }

    private async Task<List<string>> AuditAsync(ServiceClient api)
    {
        List<string> faults = [];
        foreach (var (id, demandMw) in demandMwByJob)
        {
            var job = await Patience.UntilAsync(
                () => api.GetAsync($"/v1/jobs/{id}?include=intervals"), reply => reply.Status == 404 || reply.Has("endedAt"));
            if (!job.Has("result/intervals/0") || job.Has("result/intervals/1")
                || Math.Abs(job.Number("result/totalCost") - (10 * demandMw)) > 1e-5)
            {
                faults.Add($"Job {id} for {demandMw} MW gave {job}");
            }
        }

        for (var link = "/v1/jobs?tag=load&limit=1000"; link is not null;)
        {
            var page = await Patience.UntilAsync(() => api.GetAsync(link), reply => reply.Status == 200);
            faults.AddRange(page.Each("items", "id").Except(demandMwByJob.Keys).Select(id => $"Job {id} was never acknowledged."));
            link = page.Has("nextLink") ? page.Text("nextLink") : null;
        }

        var lines = everyProcess.SelectMany(process => process.Lines).ToList();
        var endings = lines.Select(line => line.Split(" ended: ")).Where(parts => parts.Length > 1).CountBy(parts => parts[0][^32..]);
        faults.AddRange(endings.Where(job => job.Value > 1).Select(job => $"Job {job.Key} ended {job.Value} times."));

        // The service's own faults. Quartz also calls a connection that breaks under it unexpected, and then tries again.
        faults.AddRange(lines.Where(line => line.Contains("\"@m\":\"Unexpected ", StringComparison.Ordinal)));
        return faults;
    }
}

/// <param name="Refused">Submissions that got 503, and were sent again with the same key.</param>
/// <param name="Recoveries">For each kill, the time until the victim's job ran again.</param>
/// <param name="Faults">Jobs that were lost, doubled or wrong, and errors in the logs.</param>
public sealed record FaultReport(
    int Acknowledged, int Refused, int Crashes, IReadOnlyList<TimeSpan> Recoveries, IReadOnlyList<string> Faults);
