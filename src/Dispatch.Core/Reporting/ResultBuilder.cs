using Dispatch.Core.Checking;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Reporting;

/// <summary>Turns a solver's claims into a result. Every cost in it is the checker's, and the outcome follows from that cost.</summary>
internal static class ResultBuilder
{
    /// <summary>The share of the gross cost by which a solver's sums and the checker's may differ.</summary>
    private const double CostDisagreement = 1e-7;

    /// <exception cref="SolverFaultException">The schedule breaks a hard constraint, or refutes the solver's own bound.</exception>
    public static DispatchResult Build(DispatchProblem problem, SolverSettings settings, Solution solution)
    {
        if (solution.Schedule is not { } schedule)
        {
            return WithoutSchedule(problem.Scenario, solution);
        }

        if (solution.StoppedBy == StopReason.Infeasible)
        {
            throw new SolverFaultException("The solver called the problem infeasible, yet it has a schedule.");
        }

        problem = schedule.Online is { } online ? new DispatchProblem(problem.Scenario.WithStatus(online)) : problem;
        var result = Account(problem, solution, schedule);
        var lowerBound = CheckedBound(problem, solution, result);
        var gap =
            result.Objective is { } objective && lowerBound is { } bound ? SolverSettings.GapBetween(objective, bound) : (double?)null;
        var proven = gap <= settings.RelativeGap;
        return result with
        {
            Outcome = proven ? Outcome.Optimal : Outcome.Feasible,
            StoppedBy = solution.StoppedBy == StopReason.Gap && !proven ? StopReason.Iterations : solution.StoppedBy,
            LowerBound = lowerBound,
            RelativeGap = gap,
        };
    }

    public static DispatchResult WithoutSchedule(Scenario scenario, Solution solution)
    {
        var infeasible = solution.StoppedBy == StopReason.Infeasible;
        return new DispatchResult
        {
            Outcome = infeasible ? Outcome.Infeasible : Outcome.NoSolution,
            StoppedBy = solution.StoppedBy,
            Final = true,
            LowerBound = !infeasible && solution.LowerBound is { } bound && double.IsFinite(bound) ? bound : null,
            Swarm = solution.Swarm,
            Diagnosis = solution.Diagnosis,
            Warnings = [.. scenario.Warnings, .. LossScale.Warnings(scenario, intervals: null), .. solution.Warnings],
        };
    }

    /// <summary>The checker's account of the schedule, with the solver's prices and the settlement. It claims no proof.</summary>
    private static DispatchResult Account(DispatchProblem problem, Solution solution, Schedule schedule)
    {
        var scenario = problem.Scenario;
        var priced = new PricedSchedule(problem, schedule, solution.Prices);
        var evaluation = ScheduleChecker.Check(scenario, schedule, priced);
        if (evaluation.FirstUnpricedViolation is { } violation)
        {
            throw new SolverFaultException($"The checker refused the solver's schedule: {violation.Kind} in interval {violation.Interval}, "
                + $"by {violation.AmountMw:G6}.");
        }

        var intervals = priced.Intervals(evaluation);
        return new DispatchResult
        {
            Outcome = Outcome.Feasible,
            Final = true,
            TotalCost = evaluation.TotalCost,
            TotalLossesMwh = evaluation.TotalLossesMwh,
            TotalCurtailedMwh = evaluation.TotalCurtailedMwh,
            ReserveCost = evaluation.ReserveCost,
            EmissionCost = evaluation.EmissionCost,
            PenaltyCost = evaluation.PenaltyCost,
            LinkCost = evaluation.LinkCost,
            StorageCost = evaluation.StorageCost,
            StartCost = evaluation.StartCost,
            BidValue = evaluation.BidValue,
            Objective = evaluation.Objective,
            Emissions = priced.Emissions(evaluation),
            Constraints = priced.HorizonConstraints(evaluation),
            Settlement = Ledger.Settle(problem, schedule, intervals, solution.Prices),
            Intervals = intervals,
            Swarm = solution.Swarm,
            BindingContingencies = priced.BindingContingencies(evaluation),
            SkippedContingencies = evaluation.SkippedContingencies,
            Violations = evaluation.Violations,
            Warnings =
                [.. scenario.Warnings, .. LossScale.Warnings(scenario, evaluation.Intervals), .. solution.Warnings, .. evaluation.Warnings],
        };
    }

    /// <summary>
    /// A schedule that uses the feasibility tolerance may cost a little less than the exact problem's bound, and then its own
    /// cost is the bound. Any more than that, and the bound is false.
    /// </summary>
    private static double? CheckedBound(DispatchProblem problem, Solution solution, DispatchResult result)
    {
        if (solution.LowerBound is not { } bound || !double.IsFinite(bound) || result.Objective is not { } objective)
        {
            return null;
        }

        var excess = bound - objective;
        return excess > 0 && excess > ToleranceWorth(problem, solution, result)
            ? throw new SolverFaultException($"The solver's lower bound lies {excess:G6} above the cost of a checked schedule.")
            : Math.Min(bound, objective);
    }

    /// <summary>The search's multipliers may be those of a vast penalty that the answer does not pay, so its own prices cap them.</summary>
    private static double ToleranceWorth(DispatchProblem problem, Solution solution, DispatchResult result)
    {
        var grossCost =
            problem.IntervalHours * (result.Intervals ?? []).Sum(interval => interval.Units.Sum(unit => Math.Abs(unit.CostPerHour)));
        var sensitivity = Math.Min(solution.BoundSensitivity, problem.LimitCount * PriceSum.Of(result, problem.IntervalHours));
        return CostDisagreement * Math.Max(
            10, Math.Max(grossCost, Math.Abs(result.Objective ?? 0))) + Tolerances.FeasibilityMw * sensitivity;
    }
}
