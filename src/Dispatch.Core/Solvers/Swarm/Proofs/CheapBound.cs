using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.BranchAndBound;
using Dispatch.Core.Solvers.Swarm.Space;

namespace Dispatch.Core.Solvers.Swarm.Proofs;

/// <summary>A lower bound that takes a small part of the swarm's own work, to show how far off the swarm can be.</summary>
/// <param name="Cost">In money over all intervals; not finite where nothing is proven.</param>
/// <param name="IsComplete">False if it was told to stop. A complete bound is the same on every machine.</param>
/// <param name="OptimalPrices">Where the bound is the proven optimum, its prices.</param>
internal sealed record CheapBound(double Cost, bool IsComplete, Prices? OptimalPrices = null)
{
    /// <summary>The search for a bound aims at this gap, and a schedule within it is at the optimum.</summary>
    private const double ClosedGap = 1e-7;

    /// <summary>One node of branch and bound is allowed for this many particles scored.</summary>
    private const int ScoresPerNode = 250;

    private const int MostNodes = 2000;

    /// <summary>A bound with losses factorises the loss matrix, which past this size is no longer cheap.</summary>
    private const int MostUnitsWithLosses = 200;

    public static CheapBound Of(SearchSpace space, SwarmParameters parameters, SolveControl control)
    {
        if (space.Problem.Losses is not null && space.UnitCount > MostUnitsWithLosses)
        {
            return new CheapBound(double.NegativeInfinity, IsComplete: true);
        }

        var scores = (long)parameters.Runs * parameters.Iterations * parameters.Particles;
        return OfSeparateIntervals(space, new SearchLimits(ClosedGap, Math.Clamp(scores / ScoresPerNode, 1, MostNodes)), control);
    }

    /// <summary>The optimum's prices hold for a schedule only if it is optimal too.</summary>
    public Prices? PricesFor(double? scheduleCost) =>
        scheduleCost is { } cost && SolverSettings.GapBetween(cost, Cost) <= 10 * ClosedGap ? OptimalPrices : null;

    /// <summary>Drops the lines, and keeps of the ramps only the window that they leave each output. The intervals then fall apart.</summary>
    private static CheapBound OfSeparateIntervals(SearchSpace space, SearchLimits limits, SolveControl control)
    {
        var (problem, costPerHour) = (space.Problem, 0.0);
        Prices? prices = null;
        for (var t = 0; t < problem.IntervalCount; t++)
        {
            if (control.ShouldStop)
            {
                return new CheapBound(double.NegativeInfinity, IsComplete: false);
            }

            var bus = BusProblem.Of(problem, t);
            for (var i = 0; problem.IntervalCount > 1 && i < bus.Units.Length; i++)
            {
                bus.Units[i] = bus.Units[i] with { Reach = space.Bounds[t * space.UnitCount + i] };
            }

            var answer = BusSolver.Solve(bus, limits, control.ForSubproblem());
            costPerHour += answer.LowerBoundPerHour;
            if (problem is { IntervalCount: 1, HasNetwork: false } && answer is { StoppedBy: StopReason.Gap, PricePerMwh: not double.NaN })
            {
                prices = new Prices([[answer.PricePerMwh]], answer.Basis);
            }
        }

        return new CheapBound(costPerHour * problem.IntervalHours, !control.ShouldStop, prices);
    }
}
