using Dispatch.Core.Model.Results;

namespace Dispatch.TestSupport;

/// <summary>What SCIP found and proved for a request.</summary>
public sealed record PeerAnswer(Outcome Outcome, double? Objective, double? LowerBound);

public enum Verdict
{
    SameOptimum,
    BothInfeasible,

    /// <summary>The peer ran out of time, and says nothing against our proof.</summary>
    PeerOpen,

    /// <summary>Our checked schedule costs less than the peer's bound, or exists where the peer says that none does.</summary>
    PeerRefuted,

    /// <summary>We ran out of time, and the peer says nothing against our bound.</summary>
    OursOpen,

    /// <summary>The peer's schedule refutes our bound, or our proof that there is none.</summary>
    OursWrong,
}

public static class PeerVerdict
{
    public const string Header = "Same optimum | Both infeasible | SCIP open | SCIP refuted | Ours open | Ours wrong";

    private const double FeasibilityMw = 1e-6;

    /// <param name="mostPricePerMwh">A price at which to value the feasibility tolerance.</param>
    public static Verdict Judge(DispatchResult ours, PeerAnswer peer, double mostPricePerMwh)
    {
        var tolerance = mostPricePerMwh * FeasibilityMw + 1e-8 * Math.Abs(ours.Objective ?? 0);
        var ourBound = ours.Outcome == Outcome.Infeasible ? double.PositiveInfinity : ours.LowerBound;
        var peerBound = peer.Outcome == Outcome.Infeasible ? double.PositiveInfinity : peer.LowerBound;
        return (ours.Outcome, peer.Outcome) switch
        {
            _ when ourBound > peer.Objective + tolerance => Verdict.OursWrong,
            _ when peerBound > ours.Objective + tolerance => Verdict.PeerRefuted,
            (Outcome.Feasible or Outcome.NoSolution, _) => Verdict.OursOpen,
            (Outcome.Infeasible, Outcome.Infeasible) => Verdict.BothInfeasible,
            (Outcome.Optimal, Outcome.Optimal) => Verdict.SameOptimum,
            _ => Verdict.PeerOpen,
        };
    }

    /// <summary>The cells of a table row under <see cref="Header"/>.</summary>
    public static string Tally(IEnumerable<Verdict> verdicts) =>
        string.Join(" | ", Enum.GetValues<Verdict>().Select(verdict => verdicts.Count(found => found == verdict)));
}
