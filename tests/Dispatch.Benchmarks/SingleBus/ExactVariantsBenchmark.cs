using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.TestSupport;

namespace Dispatch.Benchmarks.SingleBus;

/// <summary>Shows that the speed on the standard systems is no accident of their data, and where it ends.</summary>
internal sealed class ExactVariantsBenchmark : IBenchmark
{
    private const int Seeds = 9;
    private const double TimeLimitSeconds = 5;

    private static readonly (string Name, Func<LargeBus, JobRequest> Request)[] Families =
    [
        ("valve-13", bus => bus.Copies("valve-13", 1)),
        ("valve-40", bus => bus.Copies("valve-40", 1)),
        ("valve-13 × 6, costs ± 0.1 %", bus => bus.Copies("valve-13", 6, 0.001)),
        ("valve-40 × 10, costs ± 3 %", bus => bus.Copies("valve-40", 10, 0.03)),
        ("valve-40 × 25, costs and sizes ± 0.1 %", bus => bus.Copies("valve-40", 25, 0.001, 0.001)),
        ("multifuel-10 × 32, costs ± 0.1 %", bus => bus.Copies("multifuel-10", 32, 0.001)),
        ("korea-140 × 7, costs ± 3 %", bus => bus.Copies("korea-140", 7, 0.03)),
        ("1,000 offers of 50 bands, some falling", bus => bus.Offers(1000, 50, 0.3)),
        ("200 offers of 10 bands, losses", bus => bus.WithLosses(bus.Offers(200, 10, 0))),
        ("1,000 quadratics, losses", bus => bus.WithLosses(bus.Quadratics(1000))),
        ("korea-140, indefinite losses", bus => bus.WithLosses(bus.Copies("korea-140", 1), noise: 0.4)),
        ("valve-13, losses", bus => bus.WithLosses(bus.Copies("valve-13", 1))),
        ("valve-40, losses", bus => bus.WithLosses(bus.Copies("valve-40", 1))),
        ("valve-40 × 2, losses", bus => bus.WithLosses(bus.Copies("valve-40", 2))),
        ("valve-40 × 10, losses", bus => bus.WithLosses(bus.Copies("valve-40", 10))),
    ];

    public string Name => "exact-variants";

    public string Summary => "Time to a gap of 1e-6 on perturbed and enlarged systems, each at nine demands.";

    public Task<int> RunAsync(string[] args)
    {
        WarmSolve.WarmUp(Requests.Validate(new LargeBus(0).Copies("valve-13", 2, 0.01)));
        WarmSolve.WarmUp(Requests.BuiltIn("coelho-15"));
        Console.WriteLine($"| Family | Proven in {TimeLimitSeconds} s | Median (ms) | Slowest (ms) | Largest gap |\n|---|---|---|---|---|");
        foreach (var (name, request) in Families)
        {
            var results = Enumerable.Range(0, Seeds).Select(seed => Solve(request, seed)).OrderBy(result => result.SolveMs).ToList();
            var proven = results.Count(result => result.Outcome is Outcome.Optimal or Outcome.Infeasible);
            Console.WriteLine($"| {name} | {proven} of {Seeds} | {results[Seeds / 2].SolveMs:F1} | {results[^1].SolveMs:F1} "
                + $"| {results.Max(result => result.RelativeGap):0.0e0} |");
        }

        return Task.FromResult(0);
    }

    /// <summary>Demand runs from 76 % to all of the usual.</summary>
    private static DispatchResult Solve(Func<LargeBus, JobRequest> family, int seed)
    {
        var request = family(new LargeBus(seed));
        var options = new SolverOptions { Method = SolverMethod.Exact, Threads = 1, TimeLimitSeconds = TimeLimitSeconds };
        request = request with { DemandMw = request.DemandMw![0] * (1 - 0.03 * seed), Solver = options };
        return new DispatchRun(Requests.Validate(request)).Solve();
    }
}
