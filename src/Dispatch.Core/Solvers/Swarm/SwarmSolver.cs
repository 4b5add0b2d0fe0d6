using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Swarm.Space;

namespace Dispatch.Core.Solvers.Swarm;

/// <summary>The method pso. Validation has already refused what it cannot take.</summary>
internal sealed class SwarmSolver : ISolver
{
    public bool Accepts(DispatchProblem problem, SolverSettings settings) => settings.Method == SolverMethod.Pso;

    public Solution Solve(DispatchProblem problem, SolverSettings settings, SolveControl control)
    {
        var stop = new StopCheck(() => control.ShouldStop);
        if (SearchSpace.Of(problem, stop) is not { } space)
        {
            return new Solution { StoppedBy = stop.IsStopped ? control.Interruption : StopReason.Iterations };
        }

        var job = new SwarmJob(space, SwarmParameters.Of(problem.Scenario.Request.Solver), settings.Seed, control);
        job.Fly(settings.Threads);
        return new Solution
        {
            StoppedBy = job.IsComplete ? StopReason.Iterations : control.Interruption,
            Schedule = job.Schedule,
            Swarm = job.Report(),
        };
    }
}
