using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Swarm.Proofs;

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
    public static Solution Run(DispatchProblem problem, SolverSettings settings, SolveControl control)
    {
        var exact = settings with { Method = SolverMethod.Exact, RelativeGap = AnyGap, Threads = 1 };
        return SolverCatalog.For(problem, exact).Solve(problem, exact, control.ForSubproblem((control.TimeLimit - control.Elapsed) / 2));
    }
}
