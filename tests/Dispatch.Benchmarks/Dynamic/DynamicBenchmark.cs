using System.Globalization;
using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.TestSupport;

namespace Dispatch.Benchmarks.Dynamic;

/// <summary>The 24-hour systems with valve points, given the same time and one thread as SCIP.</summary>
internal sealed class DynamicBenchmark : IBenchmark
{
    private static readonly string[] Systems = ["dynamic-5", "dynamic-10", "dynamic-5-losses", "dynamic-10-losses"];

    public string Name => "dynamic";

    public string Summary => "Non-convex horizons beside SCIP. Arguments: seconds (30), seeds (1).";

    public Task<int> RunAsync(string[] args)
    {
        var seconds = args.Length > 0 ? double.Parse(args[0], CultureInfo.InvariantCulture) : 30;
        var seedCount = args.Length > 1 ? int.Parse(args[1], CultureInfo.InvariantCulture) : 1;
        Console.WriteLine("| System | Cost, $ (worst seed) | Bound, $ | Gap | SCIP's cost, $ | SCIP's bound, $ |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|");
        var agree = true;
        foreach (var id in Systems)
        {
            var results = Enumerable.Range(1, seedCount)
                .Select(seed => Requests.BuiltIn(id, new SolverOptions { Seed = seed, Threads = 1, TimeLimitSeconds = seconds }))
                .Select(scenario => new DispatchRun(scenario).Solve())
                .ToList();
            var worst = results.OrderBy(result => result.TotalCost ?? double.PositiveInfinity).Last();
            var scip = Peers.Solve("scip", Requests.BuiltIn(id).Request, seconds);
            Console.WriteLine($"| `{id}` | {worst.TotalCost:N2} | {worst.LowerBound:N0} | {worst.RelativeGap:P2} "
                + $"| {scip.TotalCost:N2} | {scip.LowerBound:N0} |");
            agree &= results.TrueForAll(
                result => result.TotalCost is { } cost && !(cost < scip.LowerBound || result.LowerBound > scip.TotalCost));
        }

        return Task.FromResult(agree ? 0 : 1);
    }
}
