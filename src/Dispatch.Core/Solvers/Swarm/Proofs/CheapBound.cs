using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.SingleBus;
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

    /// <summary>Past these sizes, merely setting up a bound is no longer cheap.</summary>
    private const int MostUnitsWithLosses = 200, MostWorkPerInterval = 100_000, MostOutputsRelaxed = 100_000;

    public static CheapBound None { get; } = new(double.NegativeInfinity, IsComplete: true);

    /// <inheritdoc cref="Solution.BoundSensitivity"/>
    public double Sensitivity { get; init; }

    public static CheapBound Of(SearchSpace space, SwarmParameters parameters, SolverSettings settings, SolveControl control)
    {
        var problem = space.Problem;
        if (space.WorkPerInterval > MostWorkPerInterval || (problem.Losses is not null && space.UnitCount > MostUnitsWithLosses))
        {
            return None;
        }

        // With losses the relaxation takes several times as long as a run, unless lines slow the run too.
        var isWorthRelaxing = problem.Has(Features.Network) || problem is { IntervalCount: > 1, Losses: null };
        var relaxed = isWorthRelaxing && space.Bounds.Length <= MostOutputsRelaxed ? OfRelaxation(problem, settings, control) : None;
        if (relaxed.OptimalPrices is not null || !relaxed.IsComplete)
        {
            return relaxed;
        }

        var scores = (long)parameters.Runs * parameters.Iterations * parameters.Particles;
        var separate = OfSeparateIntervals(space, new SearchLimits(ClosedGap, Math.Clamp(scores / ScoresPerNode, 1, MostNodes)), control);
        return separate.Cost >= relaxed.Cost ? separate : separate with { Cost = relaxed.Cost, Sensitivity = relaxed.Sensitivity };
    }

    /// <summary>The optimum's prices hold for a schedule only if it is optimal too.</summary>
    public Prices? PricesFor(double? scheduleCost) =>
        scheduleCost is { } cost && SolverSettings.GapBetween(cost, Cost) <= 10 * ClosedGap ? OptimalPrices : null;

    /// <summary>Keeps the lines and ramps, and makes the costs convex. A convex problem so gets its optimum.</summary>
    private static CheapBound OfRelaxation(DispatchProblem problem, SolverSettings settings, SolveControl control)
    {
        var exact = settings with { Method = SolverMethod.Exact, RelativeGap = ClosedGap, Threads = 1 };
        var root = GeneralSolver.Relax(problem, exact, control.ForSubproblem(), out _);
        var prices = root.StoppedBy == StopReason.Gap ? root.Prices : null;
        return new CheapBound(root.LowerBound ?? double.NegativeInfinity, !control.ShouldStop, prices)
        {
            Sensitivity = root.BoundSensitivity,
        };
    }

    /// <summary>
    /// Drops the lines, and keeps of the ramps only the range that they leave each output. The intervals then fall apart.
    /// </summary>
    private static CheapBound OfSeparateIntervals(SearchSpace space, SearchLimits limits, SolveControl control)
    {
        var problem = space.Problem;
        var costPerHour = 0.0;
        var sensitivity = 0.0;
        Prices? prices = null;
        for (var t = 0; t < problem.IntervalCount; t++)
        {
            if (control.ShouldStop)
            {
                return None with { IsComplete = false };
            }

            var answer = BusSolver.Solve(new BusProblem(problem, t), limits, control.ForSubproblem());
            costPerHour += answer.LowerBoundPerHour;
            sensitivity += answer.SensitivityPerHour * problem.IntervalHours;
            if (!problem.Has(Features.SeveralIntervals | Features.Network) && answer.StoppedBy == StopReason.Gap)
            {
                prices = answer.Prices;
            }
        }

        return new CheapBound(costPerHour * problem.IntervalHours, !control.ShouldStop, prices) { Sensitivity = sensitivity };
    }
}
