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
        var scenario = problem.Scenario;
        if (solution.Schedule is not { } schedule)
        {
            return WithoutSchedule(scenario, solution);
        }

        var evaluation = ScheduleChecker.Check(scenario, schedule, new UnitMargins(problem, schedule, solution.Prices).Explain);
        if (evaluation.FirstUnpricedViolation is { } violation)
        {
            throw new SolverFaultException($"The checker refused the solver's schedule: {violation.Kind} in interval {violation.Interval}, "
                + $"by {violation.AmountMw:G6}.");
        }

        var lowerBound = CheckedBound(problem, solution, evaluation);
        var proven = lowerBound is { } bound && settings.ClosesGap(evaluation.Objective, bound);
        var priced = new PricedSchedule(problem, evaluation, solution.Prices);
        return new DispatchResult
        {
            Outcome = proven ? Outcome.Optimal : Outcome.Feasible,
            StoppedBy = solution.StoppedBy == StopReason.Gap && !proven ? StopReason.Iterations : solution.StoppedBy,
            Final = true,
            TotalCost = evaluation.TotalCost,
            TotalLossesMwh = evaluation.TotalLossesMwh,
            TotalCurtailedMwh = evaluation.TotalCurtailedMwh,
            ReserveCost = evaluation.ReserveCost,
            EmissionCost = evaluation.EmissionCost,
            PenaltyCost = evaluation.PenaltyCost,
            Objective = evaluation.Objective,
            LowerBound = lowerBound,
            RelativeGap = lowerBound is null ? null : SolverSettings.GapBetween(evaluation.Objective, lowerBound.Value),
            Emissions = priced.Emissions(),
            Intervals = priced.Intervals(),
            Swarm = solution.Swarm,
            BindingContingencies = priced.BindingContingencies(),
            SkippedContingencies = evaluation.SkippedContingencies,
            Violations = evaluation.Violations,
            Warnings =
                [.. scenario.Warnings, .. LossScale.Warnings(scenario, evaluation.Intervals), .. solution.Warnings, .. evaluation.Warnings],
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

    /// <summary>
    /// A schedule that uses the feasibility tolerance may cost a little less than the exact problem's bound, and then its own
    /// cost is the bound. Any more than that, and the bound is false. That is a fault, unless a choice was ruled out so narrowly that the
    /// checker may allow it: then there is no bound until a solve with a margin gives one.
    /// </summary>
    private static double? CheckedBound(DispatchProblem problem, Solution solution, Evaluation evaluation)
    {
        if (solution.StoppedBy == StopReason.Infeasible)
        {
            throw new SolverFaultException("The solver called the problem infeasible, yet its schedule passed the checker.");
        }

        if (solution.LowerBound is not { } bound || !double.IsFinite(bound))
        {
            return null;
        }

        var excess = bound - evaluation.Objective;
        if (excess > 0 && excess > ToleranceWorth(problem, solution, evaluation))
        {
            return problem.HasNarrowRefutation
                ? null
                : throw new SolverFaultException($"The solver's lower bound lies {excess:G6} above the cost of a checked schedule.");
        }

        return Math.Min(bound, evaluation.Objective);
    }

    private static double ToleranceWorth(DispatchProblem problem, Solution solution, Evaluation evaluation)
    {
        var grossCost =
            problem.IntervalHours * evaluation.Intervals.Sum(interval => interval.Units.Sum(unit => Math.Abs(unit.CostPerHour)));
        return CostDisagreement * Math.Max(10, Math.Max(grossCost, Math.Abs(evaluation.Objective)))
            + Tolerances.FeasibilityMw * solution.BoundSensitivity;
    }
}
