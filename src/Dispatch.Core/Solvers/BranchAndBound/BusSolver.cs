using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.BranchAndBound.Curves;
using Dispatch.Core.Solvers.BranchAndBound.Schedules;

namespace Dispatch.Core.Solvers.BranchAndBound;

/// <summary>Solves a <see cref="BusProblem"/> to its global optimum, or bounds it within a budget.</summary>
internal static class BusSolver
{
    /// <summary>A bound this close to the cost, as a fraction, differs from it only by the rounding of their sums.</summary>
    private const double RoundingFraction = 1e-12;

    /// <param name="control">Receives each better schedule and bound. Give a sub-problem a control of its own.</param>
    public static BusSolution Solve(BusProblem bus, SearchLimits limits, SolveControl control)
    {
        var fleet = new Fleet(bus);
        if (fleet.StrandedUnits.Count > 0)
        {
            return new BusSolution
            {
                StoppedBy = StopReason.Infeasible,
                Diagnosis = [.. fleet.StrandedUnits.Select(unit => Diagnoses.OfStrandedUnit(bus.Units[unit], bus.Interval))],
            };
        }

        var incumbent = new Incumbent(fleet, limits.RelativeGap, control);
        var search = new BusSearch(fleet, incumbent, limits, control);
        var stoppedBy = search.Run();
        var solution = new BusSolution { StoppedBy = stoppedBy, LowerBoundPerHour = search.LowerBound, Nodes = search.Nodes };
        if (stoppedBy == StopReason.Infeasible)
        {
            return solution with { Diagnosis = [Diagnoses.OfBalance(fleet, search.NearestMisses, control)] };
        }

        return incumbent.Finish() is { } schedule ? WithSchedule(solution, schedule) : solution;
    }

    private static BusSolution WithSchedule(BusSolution solution, WorkingSchedule schedule)
    {
        var cost = schedule.CostPerHour() - schedule.Fleet.SavingByTolerance(schedule.OutputMw);
        var (price, basis) = schedule.Price();
        var meetsCost = solution.LowerBoundPerHour >= cost - RoundingFraction * Math.Max(1, Math.Abs(cost));
        return solution with
        {
            OutputMw = schedule.OutputMw,
            CostPerHour = cost,
            LowerBoundPerHour = meetsCost ? cost : solution.LowerBoundPerHour,
            PricePerMwh = price,
            Basis = basis,
        };
    }
}
