using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem.Diagnoses;
using Dispatch.Core.Solvers.SingleBus.Curves;
using Dispatch.Core.Solvers.SingleBus.Schedules;

namespace Dispatch.Core.Solvers.SingleBus;

/// <summary>Solves a <see cref="BusProblem"/> to its global optimum, or bounds it within a budget.</summary>
internal static class BusSolver
{
    /// <param name="control">Receives each better schedule and bound. Give a sub-problem a control of its own.</param>
    public static BusSolution Solve(BusProblem bus, SearchLimits limits, SolveControl control)
    {
        var fleet = new Fleet(bus);
        var incumbent = new Incumbent(fleet, limits.RelativeGap, control);
        var search = new BusSearch(fleet, incumbent, limits, control);
        var stoppedBy = search.Run();
        var solution = new BusSolution { StoppedBy = stoppedBy, LowerBoundPerHour = search.LowerBound, Nodes = search.Nodes };
        if (stoppedBy == StopReason.Infeasible)
        {
            // A later interval is solved alone only for its bound, and whoever asked explains the horizon.
            return bus.Interval > 0 ? solution : solution with { Diagnosis = [Explain(fleet, search.NearestMisses, control)] };
        }

        return incumbent.Finish() is { } schedule ? WithSchedule(solution, schedule) : solution;
    }

    private static BusSolution WithSchedule(BusSolution solution, WorkingSchedule schedule)
    {
        var cost = schedule.Fleet.Bus.CostPerHour(schedule.OutputMw);
        var (price, basis) = schedule.Price(schedule.Fleet.Bus.Whole.TouchingMw);
        var meetsCost = solution.LowerBoundPerHour >= cost - Tolerance.SameCost * Math.Max(1, Math.Abs(cost));
        return solution with
        {
            OutputMw = schedule.OutputMw,
            CostPerHour = cost,
            LowerBoundPerHour = meetsCost ? cost : solution.LowerBoundPerHour,
            PricePerMwh = price,
            Basis = basis,
        };
    }

    /// <summary>Demand lies above the most that can be delivered, below the least, or between the totals that zones allow.</summary>
    private static Diagnosis Explain(Fleet fleet, Misses misses, SolveControl control)
    {
        foreach (var delivery in (ReadOnlySpan<Direction>)[Direction.Up, Direction.Down])
        {
            if (Extremes.Delivering(fleet, delivery, control) is var extreme && (int)delivery * extreme.ShortfallMw > 0)
            {
                return new Imbalance(fleet.Bus.Whole, [extreme.OutputMw], -extreme.ShortfallMw).OfLimits();
            }
        }

        var isShortNearer = misses.ShortMw <= misses.OverMw;
        var nearer = isShortNearer ? -misses.ShortMw : misses.OverMw;
        var further = isShortNearer ? misses.OverMw : -misses.ShortMw;
        return new Imbalance(fleet.Bus.Whole, [fleet.LowMw], nearer) { OppositeExcessMw = further }.OfZones();
    }
}
