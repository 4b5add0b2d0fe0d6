using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.TestSupport;

namespace Dispatch.Benchmarks.BranchAndBound;

internal sealed class ScipRandomBenchmark : IBenchmark
{
    private const double PeerSeconds = 10;

    private enum Verdict
    {
        SameOptimum,
        BothInfeasible,

        /// <summary>SCIP ran out of time, and our optimum lies between its bound and its cost.</summary>
        ScipOpen,

        /// <summary>Our checked schedule costs less than SCIP's bound, or exists where SCIP says that none does.</summary>
        ScipRefuted,

        /// <summary>We proved nothing, or SCIP's schedule refutes our proof.</summary>
        OursWrongOrOpen,
    }

    public string Name => "scip-random";

    public string Summary => "Compares proofs with SCIP's on [COUNT = 300] random systems of 2 to 10 units, from [FIRST SEED = 0].";

    public Task<int> RunAsync(string[] args)
    {
        var (count, firstSeed) = (Number(args, 0, 300), Number(args, 1, 0));
        var trials = Enumerable.Range(firstSeed, count).Select(Compare).ToList();
        Console.WriteLine("| Losses | Systems | Same optimum | Both infeasible | SCIP open | SCIP refuted | Ours wrong or open |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var group in trials.GroupBy(trial => trial.HasLosses, trial => trial.Verdict).OrderBy(group => group.Key))
        {
            var counts = Enum.GetValues<Verdict>().Select(verdict => group.Count(found => found == verdict));
            Console.WriteLine($"| {(group.Key ? "with" : "without")} | {group.Count()} | {string.Join(" | ", counts)} |");
        }

        return Task.FromResult(trials.Exists(trial => trial.Verdict == Verdict.OursWrongOrOpen) ? 1 : 0);
    }

    private static int Number(string[] args, int index, int otherwise) =>
        index < args.Length ? int.Parse(args[index], provider: null) : otherwise;

    private static (bool HasLosses, Verdict Verdict) Compare(int seed)
    {
        var request = new RandomBus(seed).Request(2, 10);
        var ours = new DispatchRun(Requests.Validate(request)).Solve();
        var peer = Peers.Solve("scip", request, PeerSeconds);
        var verdict = Judge(ours, peer);
        if (verdict is Verdict.ScipRefuted or Verdict.OursWrongOrOpen)
        {
            Console.Error.WriteLine($"Seed {seed}: ours is {ours.Outcome}, {ours.LowerBound} to {ours.TotalCost}; "
                + $"SCIP's is {peer.Outcome}, {peer.LowerBound} to {peer.TotalCost}.");
        }

        return (request.System!.Losses is not null, verdict);
    }

    private static Verdict Judge(DispatchResult ours, PeerResult peer)
    {
        // What the feasibility tolerance is worth at prices of up to 100 $/MWh.
        var tolerance = 100 * Tolerances.FeasibilityMw + 1e-8 * Math.Abs(ours.TotalCost ?? 0);
        return (ours.Outcome, peer.Outcome) switch
        {
            (Outcome.Infeasible, Outcome.Infeasible) => Verdict.BothInfeasible,
            (Outcome.Infeasible, Outcome.NoSolution) => Verdict.ScipOpen,
            (not Outcome.Optimal, _) => Verdict.OursWrongOrOpen,
            _ when ours.LowerBound > peer.TotalCost + tolerance => Verdict.OursWrongOrOpen,
            _ when peer.Outcome == Outcome.Infeasible || peer.LowerBound > ours.TotalCost + tolerance => Verdict.ScipRefuted,
            (_, Outcome.Optimal) => Verdict.SameOptimum,
            _ => Verdict.ScipOpen,
        };
    }
}
