using Dispatch.TestSupport.Service;

namespace Dispatch.Benchmarks.Service;

/// <summary>The long form of the fault test. It takes five minutes, mostly spent waiting for dead workers to be missed.</summary>
internal sealed class FaultBenchmark : IBenchmark
{
    private static readonly TimeSpan RecoveryLimit = TimeSpan.FromSeconds(30);

    public string Name => "service-faults";

    public string Summary => "At least 1,000 jobs through a cluster, while workers are killed 20 times and PostgreSQL crashes twice.";

    public async Task<int> RunAsync(string[] args)
    {
        await using var postgres = await PostgresServer.CreateAsync(durable: true);
        var report = await new FaultRun(postgres).RunAsync(minJobs: 1_000, kills: 20, killsPerCrash: 8);

        var recoveries = new Timings(report.Recoveries.Select(recovery => recovery.TotalMilliseconds));
        Console.WriteLine("| Jobs acknowledged | Sent again after 503 | Kills | Crashes | Lost, doubled or wrong | Kill to next attempt |");
        Console.WriteLine("|---:|---:|---:|---:|---:|---|");
        Console.WriteLine(
            $"| {report.Acknowledged:N0} | {report.Refused} | {recoveries.Count} | {report.Crashes} | {report.Faults.Count} "
            + $"| median {recoveries.MedianMs / 1000:F1} s, longest {recoveries.MaxMs / 1000:F1} s |");
        report.Faults.ToList().ForEach(Console.Error.WriteLine);
        return report.Faults.Count == 0 && report.Recoveries.Max() <= RecoveryLimit ? 0 : 1;
    }
}
