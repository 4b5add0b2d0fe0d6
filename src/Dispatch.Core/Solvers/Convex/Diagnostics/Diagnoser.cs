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

    /// <param name="fromProof">What the proof itself says, which stands if time runs out. Its interval is known to fail.</param>
    public IReadOnlyList<Diagnosis> Diagnose(IReadOnlyList<Diagnosis> fromProof)
    {
        try
        {
            var end = FirstFailingInterval(fromProof[0].Interval) + 1;
            if (Domain.Of(model.Problem, end, out var blocked) is not { } domain)
            {
                return blocked;
            }

            foreach (var family in HardFamilies(end))
            {
                var goal = Feasibility(end) with { Loosened = family };
                if (Minimise(goal, domain).Incumbent.Best is { } nearest && Findings.OfMisses(model, nearest) is { Count: > 0 } findings)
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
        return Enum.GetValues<Family>().Where(family => double.IsPositiveInfinity(Feasibility(end).Penalty(family, end - 1)) && family switch
        {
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

    /// <summary>Bisects, but first tries just before the known failure, which is most often the first.</summary>
    private int FirstFailingInterval(int failing)
    {
        for (int passing = -1, trial = failing - 1; failing - passing > 1; trial = (passing + failing) / 2)
        {
            var fails = Domain.Of(model.Problem, trial + 1, out _) is not { } domain
                || double.IsPositiveInfinity(Minimise(Feasibility(trial + 1), domain).Bound);
            (passing, failing) = fails ? (passing, trial) : (trial, failing);
        }

        return failing;
    }

    private Search Minimise(Goal goal, Domain domain)
    {
        var search = new Search(model, goal, domain, settings with { RelativeGap = RelativeGap });
        search.Run();
        return search;
    }
}
