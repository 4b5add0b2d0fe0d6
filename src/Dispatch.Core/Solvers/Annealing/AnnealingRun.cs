using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Annealing.Search;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Annealing;

/// <summary>One solve of a non-convex horizon. Its stages leave their best schedule and bound with the job's control.</summary>
internal sealed class AnnealingRun(DispatchProblem problem, Reach reach, SolverSettings settings, SolveControl control)
{
    /// <summary>The most of the time limit that a stage may take, so that none can starve those after it.</summary>
    private const double FirstBoundShare = 0.2, RelaxationShare = 0.4, FirstProofShare = 0.03, NearProofShare = 0.4,
        HigherBoundShare = 0.15;

    /// <summary>A gap that branch and bound is likelier to close than the search.</summary>
    private const double NearGap = 1e-4;

    /// <summary>Prices for the last schedule are worth this much delay to a stop.</summary>
    private static readonly TimeSpan LastPolish = TimeSpan.FromMilliseconds(50);

    /// <summary>Whether balance and ramps are all that joins the units, so that the search sees the whole problem.</summary>
    private readonly bool modelsAll = problem.HasOnly(Features.SeveralIntervals | Features.LossCoefficients);

    private readonly IntervalBound? bound = IntervalBound.Of(problem, settings.RelativeGap);

    /// <summary>The cheapest schedule that has prices.</summary>
    private (Solution Solution, double Objective) priced = (new Solution { StoppedBy = StopReason.Iterations }, double.PositiveInfinity);
    private Solution? infeasibility;
    private TimeSpan longestPolish;
    private double sensitivity;

    private double Gap => control.State is { Objective: { } objective, LowerBound: { } lowerBound }
        ? SolverSettings.GapBetween(objective, lowerBound)
        : double.PositiveInfinity;

    private bool IsOver => infeasibility is not null || Gap <= settings.RelativeGap || control.ShouldStop;

    /// <summary>Whether the priced schedule is the best, or differs from it by no more than rounding.</summary>
    private bool BestHasPrices =>
        control.State.Objective is { } objective && SolverSettings.GapBetween(priced.Objective, objective) <= 10 * Tolerance.LeastGain;

    public Solution Solve()
    {
        var optimaMw = bound?.Start(Share(FirstBoundShare));
        if (optimaMw is not null)
        {
            Polish(new Schedule(optimaMw), Share(1));
        }

        (Schedule Schedule, Prices Prices)? relaxed = null;
        RunStage(RelaxationShare, stage => GeneralSolver.Relax(problem, settings, stage, out relaxed));
        RunStage(FirstProofShare, Prove);
        if (Gap <= NearGap)
        {
            RunStage(NearProofShare, Prove);
        }

        if (!IsOver)
        {
            var residual = relaxed is var (schedule, prices) ? ResidualMarket.Of(problem, schedule, prices) : ResidualMarket.None(problem);
            try
            {
                Search(residual, relaxed?.Schedule.OutputMw ?? optimaMw);
            }
            catch (OperationCanceledException)
            {
                // The job was stopped while the search was being set up. What the earlier stages found stands.
            }
        }

        RunStage(share: 1, Prove);
        return infeasibility ?? Conclude();
    }

    private void Search(ResidualMarket residual, double[][]? startMw)
    {
        var model = new AnnealingProblem(problem, reach, residual, control);
        var search = new PlanSearch(model, startMw, settings, onBetter: modelsAll ? Report : null);

        // Where the search sees only part of the problem, branch and bound has more to add to it.
        var searching = Share(modelsAll ? 1 : 0.5);
        search.Balance(searching);
        while (!IsOver && !search.IsExhausted && searching.Remaining > 2 * longestPolish)
        {
            var before = search.Best;
            if (modelsAll && control.State.Schedule is { } best)
            {
                search.Offer(Plan.Near(model, best.OutputMw));
            }

            search.RunGeneration(searching.ForSubproblem(searching.Remaining - 2 * longestPolish));
            if (search.Best != before)
            {
                Polish(residual.ScheduleOf(search.Best), Share(1));
            }

            if (search.Generation == 1 && !IsOver && control.State.Objective is { } objective)
            {
                bound?.Raise(objective, Share(HigherBoundShare));
            }
        }
    }

    private Solution Prove(SolveControl stage) => control.State is { Schedule: { } best, Objective: { } objective } state
        ? GeneralSolver.Resume(problem, settings, stage, best, objective, state.LowerBound)
        : new GeneralSolver().Solve(problem, settings, stage);

    private void Polish(Schedule schedule, SolveControl stage)
    {
        Keep(GeneralSolver.Polish(problem, settings, stage, schedule), stage);
        longestPolish = stage.Elapsed > longestPolish ? stage.Elapsed : longestPolish;
    }

    private void RunStage(double share, Func<SolveControl, Solution> solve)
    {
        if (!IsOver)
        {
            var stage = Share(share);
            var solution = solve(stage);
            Keep(solution, stage);
            if (solution.StoppedBy == StopReason.Infeasible)
            {
                // Nothing else needs the time any more, so an explanation that was cut short may have it all.
                infeasibility = stage.ShouldStop && solve(Share(1)) is { StoppedBy: StopReason.Infeasible } fuller ? fuller : solution;
            }
        }
    }

    private void Keep(Solution solution, SolveControl stage)
    {
        sensitivity = Math.Max(sensitivity, solution.BoundSensitivity);
        if (solution.Prices is not null && stage.State.Objective is { } objective && objective <= priced.Objective)
        {
            priced = (solution, objective);
        }
    }

    private void Report(Plan plan)
    {
        var objective = plan.CostPerHour * problem.IntervalHours;
        if (!(objective >= control.State.Objective) && plan.IsBalanced)
        {
            control.ReportSchedule(plan.ToSchedule(), objective);
        }
    }

    private Solution Conclude()
    {
        var schedule = control.State.Schedule;
        var lowerBound = control.State.LowerBound;
        var stoppedBy = Gap <= settings.RelativeGap ? StopReason.Gap : control.ShouldStop ? control.Interruption : StopReason.Iterations;
        if (schedule is not null && !BestHasPrices)
        {
            Polish(schedule, control.ShouldStop ? new SolveControl(LastPolish, CancellationToken.None) : Share(1));
        }

        var best = BestHasPrices ? priced.Solution : new Solution { StoppedBy = stoppedBy, Schedule = schedule };
        return best with { StoppedBy = stoppedBy, LowerBound = lowerBound, BoundSensitivity = sensitivity };
    }

    private SolveControl Share(double share) => control.ForStage(share * control.TimeLimit);
}
