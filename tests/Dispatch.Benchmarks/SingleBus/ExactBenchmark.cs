using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.TestSupport;

namespace Dispatch.Benchmarks.SingleBus;

internal sealed class ExactBenchmark : IBenchmark
{
    private const double PeerSeconds = 60;

    private static readonly SolverOptions OneThread = new() { Method = SolverMethod.Exact, Threads = 1 };

    private static readonly string[] Systems =
    [
        "coelho-15", "coelho-20", "zones-6", "valve-3", "valve-13", "valve-13-2520", "valve-40", "korea-140", "multifuel-10", "emission-10",
    ];

    public string Name => "exact";

    public string Summary => "Time to a proven optimum of one interval: two large systems, and [SYSTEM ...] beside SCIP.";

    public Task<int> RunAsync(string[] args)
    {
        // Memory is the process's peak, so the case that is measured for it comes first.
        Console.WriteLine("| System | Outcome | Gap | First solve (ms) | Warm (ms) | Peak memory (MB) |\n|---|---|---|---|---|---|");
        var isRight = Large("Ten copies of valve-40, to 1e-5", new LargeBus(1).Copies("valve-40", 10), 1e-5);
        isRight &= Large("10,000 convex units", new LargeBus(1).Quadratics(10_000), 1e-6);

        Console.WriteLine("\n| System | Cost ($/h) | Gap | Warm (ms) | SCIP (ms) | Ratio |\n|---|---|---|---|---|---|");
        foreach (var id in args.Length > 0 ? args : Systems)
        {
            isRight &= BesideScip(id);
        }

        return Task.FromResult(isRight ? 0 : 1);
    }

    private static bool Large(string name, JobRequest request, double relativeGap)
    {
        var scenario = Requests.Validate(request with { Solver = OneThread with { RelativeGap = relativeGap } });
        var (first, warm) = (new DispatchRun(scenario).Solve(), WarmSolve.Median(scenario));
        Console.WriteLine($"| {name} | {warm.Outcome} | {warm.RelativeGap:0.0e0} | {first.SolveMs:F0} | {warm.SolveMs:F1} "
            + $"| {Memory.PeakMb:F0} |");
        return warm.Outcome == Outcome.Optimal;
    }

    /// <summary>Our median run is set against SCIP's fastest.</summary>
    private static bool BesideScip(string id)
    {
        var scenario = Requests.BuiltIn(id, OneThread);
        var ours = WarmSolve.Median(scenario);
        var peer = Peers.Solve("scip", scenario.Request, PeerSeconds);
        peer = peer.SolveMs < 5_000 ? Peers.Solve("scip", scenario.Request, PeerSeconds, repeat: 5) : peer;
        var (peerMs, note) = peer.Outcome == Outcome.Optimal ? (peer.SolveMs, "") : (1000 * PeerSeconds, ", still open");
        Console.WriteLine($"| {id} | {ours.TotalCost:F4} | {ours.RelativeGap:0.0e0} | {ours.SolveMs:F3} | {peerMs:F0}{note} "
            + $"| 1/{peerMs / ours.SolveMs:N0} |");
        return ours.Outcome == Outcome.Optimal && !(ours.LowerBound > peer.TotalCost * (1 + 1e-7));
    }
}
