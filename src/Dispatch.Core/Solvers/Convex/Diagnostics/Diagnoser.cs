using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.NonConvex;

namespace Dispatch.Core.Solvers.Convex.Diagnostics;

/// <summary>
/// Explains a problem that is proven infeasible. It finds the shortest infeasible beginning of the horizon. In the last interval
/// of that it brings in one family of constraints after another, and reports the least miss of the first that cannot be met.
/// </summary>
internal sealed class Diagnoser(DispatchModel model, SolverSettings settings)
{
    /// <summary>A least miss needs fewer digits than a cost.</summary>
    private const double RelativeGap = 1e-4;

    /// <summary>An explanation is not worth a long search. A question that stays open counts as no failure.</summary>
    private const int NodesPerInterval = 200;
    private const int SolvesPerCurvedNode = 20;

    /// <param name="fromProof">What the proof itself says, which stands if time runs out.</param>
    public IReadOnlyList<Diagnosis> Diagnose(IReadOnlyList<Diagnosis> fromProof)
    {
        try
        {
            var end = FirstFailingInterval(fromProof[0].Interval) + 1;
            if (Domain.Of(model.Problem, Feasibility(end), out var blocked) is null)
            {
                return blocked;
            }

            foreach (var family in HardFamilies(end))
            {
                if (Minimise(Feasibility(end) with { Loosened = family }) is { Bound: > 0, Incumbent.Best: { } nearest }
                    && Findings.OfMisses(model, nearest) is { Count: > 0 } findings)
                {
                    return findings;
                }
            }
        }
        catch (OperationCanceledException)
        {
            // The proof stands, and only its explanation is rougher.
        }

        return fromProof;
    }

    private Goal Feasibility(int end) => model.WholeGoal with { End = end, CountsCosts = false };

    private IEnumerable<Family> HardFamilies(int end)
    {
        var (scenario, isWhole) = (model.Scenario, end == model.Problem.IntervalCount);
        var hard = Enum.GetValues<Family>().Where(family => double.IsPositiveInfinity(Feasibility(end).Penalty(family, end - 1)));
        return hard.Where(family => family switch
        {
            Family.Ramps => end > 1,
            Family.Balance => true,
            Family.Angles => scenario.Lines.Any(line => (line.MinAngleDegrees ?? line.MaxAngleDegrees) is not null),
            Family.Lines => scenario.Lines.Count > 0,
            Family.Contingencies => model.Grid.Outages.Length > 0,
            Family.Reserves => scenario.Reserves.Count > 0,
            Family.FinalEnergy => isWhole && scenario.Stores.Count > 0,
            Family.EmissionCaps => isWhole && model.Emissions.Caps.Count > 0,
            _ => false,
        });
    }

    /// <summary>Bisects, but first tries the interval that the proof points to and the one before, which most often settles it.</summary>
    private int FirstFailingInterval(int likely)
    {
        var (passing, failing) = (-1, model.Problem.IntervalCount - 1);
        while (failing - passing > 1)
        {
            var trial = likely > passing && likely <= failing ? Math.Min(likely, failing - 1) : (passing + failing) / 2;
            var fails = Minimise(Feasibility(trial + 1)) is null or { Bound: double.PositiveInfinity };
            (passing, failing) = fails ? (passing, trial) : (trial, failing);
        }

        return failing;
    }

    /// <returns>Null where a unit has no allowed output.</returns>
    private Search? Minimise(Goal goal)
    {
        if (Domain.Of(model.Problem, goal, out _) is not { } domain)
        {
            return null;
        }

        var mostNodes = NodesPerInterval * (5 + goal.Count) / (model.HasCurvedTerms ? SolvesPerCurvedNode : 1);
        var search = new Search(model, goal, domain, settings with { RelativeGap = RelativeGap }) { MostNodes = mostNodes };
        search.Run();
        return search;
    }
}
