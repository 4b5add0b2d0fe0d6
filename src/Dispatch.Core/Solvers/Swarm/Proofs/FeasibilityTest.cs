using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Swarm.Proofs;

/// <summary>Solves a problem by the method that its settings name.</summary>
internal delegate Solution SolveByMethod(DispatchProblem problem, SolverSettings settings, SolveControl control);

/// <summary>A swarm can prove nothing. Where the repair finds no schedule, the exact method is asked whether there is one.</summary>
internal static class FeasibilityTest
{
    /// <summary>So wide that the first schedule closes it.</summary>
    private const double AnyGap = 1e9;

    public static Warning MissedSchedule { get; } = new(
        "swarmMissedSchedule",
        "/solver/method",
        "A schedule exists, but the swarm did not find one. Use the method auto, or give the swarm more particles, iterations or runs.");

    /// <summary>
    /// Takes at most half of the time that is left. Its schedule is only evidence: a result of pso holds the swarm's own.
    /// </summary>
    public static Solution Run(SolveByMethod solve, DispatchProblem problem, SolverSettings settings, SolveControl control)
    {
        var exact = settings with { Method = SolverMethod.Exact, RelativeGap = AnyGap, Threads = 1, WantsEarlySchedule = false };
        return solve(problem, exact, control.ForSubproblem(control.Remaining / 2));
    }
}
