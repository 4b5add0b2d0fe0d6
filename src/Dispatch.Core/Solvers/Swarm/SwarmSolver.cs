using Dispatch.Core.Grid;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Swarm.Proofs;
using Dispatch.Core.Solvers.Swarm.Repair;
using Dispatch.Core.Solvers.Swarm.Space;

namespace Dispatch.Core.Solvers.Swarm;

/// <summary>The method pso. Validation has already refused what it cannot take.</summary>
/// <param name="solveExactly">Is asked whether there is a schedule at all, where the swarm's repair finds none.</param>
internal sealed class SwarmSolver(SolveByMethod solveExactly) : ISolver
{
    /// <summary>The share of the time limit that the bound may take before its thread joins in the runs.</summary>
    private const double BoundTimeShare = 0.25;

    public Features Takes => Features.SeveralIntervals | Features.LossCoefficients | Features.Network;

    public Solution Solve(DispatchProblem problem, SolverSettings settings, SolveControl control)
    {
        var stop = new StopCheck(() => control.ShouldStop);
        var grid = problem.Has(Features.Network) ? problem.Grid : null;
        var space = SearchSpace.Of(problem, grid, stop);
        var anchor = space is null ? null : FindAnchor(space, LineMonitor.Of(problem, grid), stop);

        var verdict = anchor is null && !control.ShouldStop ? FeasibilityTest.Run(solveExactly, problem, settings, control) : null;
        if (verdict is { StoppedBy: StopReason.Infeasible })
        {
            return new Solution { StoppedBy = StopReason.Infeasible, Diagnosis = verdict.Diagnosis };
        }

        var solution = space is null
            ? new Solution { StoppedBy = control.ShouldStop ? control.Interruption : StopReason.Iterations }
            : Fly(new SwarmJob(space, SwarmParameters.Of(problem.Scenario.Request.Solver), settings.Seed, anchor, control), grid, settings);
        return solution.Schedule is null && verdict?.Schedule is not null
            ? solution with { Warnings = [FeasibilityTest.MissedSchedule] }
            : solution;
    }

    /// <summary>
    /// A swarm would use any room that it is given, so near misses are forgiven only where nothing is found without them.
    /// </summary>
    private static double[]? FindAnchor(SearchSpace space, LineMonitor? lines, StopCheck stop)
    {
        if (new ScheduleRepair(space, lines, stop).FindAnchor() is { } exact)
        {
            return exact;
        }

        space.ForgivesNearMisses = true;
        var near = new ScheduleRepair(space, lines, stop).FindAnchor();
        space.ForgivesNearMisses = near is not null;
        return near;
    }

    private static Solution Fly(SwarmJob job, PowerGrid? grid, SolverSettings settings)
    {
        var space = job.Space;
        var control = job.Control;
        var bound = CheapBound.None;
        WorkerPool.Run(job.ThreadsToUse(settings.Threads), member =>
        {
            if (member == 0)
            {
                bound = FindBound(control.TimeLimit * BoundTimeShare);
            }

            job.FlyRuns(member == 0 || grid is null ? grid : new PowerGrid(space.Problem.Scenario));
        });

        // The clock must leave no mark on a job that ends by its iterations.
        bound = job.Log.IsComplete && !bound.IsComplete ? FindBound(control.TimeLimit) : bound;
        return new Solution
        {
            StoppedBy = job.Log.IsComplete && bound.IsComplete ? StopReason.Iterations : control.Interruption,
            Schedule = job.Schedule ?? (job.Anchor is null ? null : space.ToSchedule(job.Anchor)),
            LowerBound = control.State.LowerBound,
            Prices = bound.PricesFor(control.State.Objective),
            BoundSensitivity = bound.Sensitivity,
            Swarm = job.Log.Report(),
        };

        CheapBound FindBound(TimeSpan time)
        {
            var found = CheapBound.Of(space, job.Parameters, settings, control.ForSubproblem(time));
            control.ReportBound(found.Cost);
            return found;
        }
    }
}
