using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers;

/// <summary>A way to solve dispatch problems. It keeps no state between calls.</summary>
internal interface ISolver
{
    /// <summary>Whether the problem is of a kind that this solver handles.</summary>
    bool Accepts(DispatchProblem problem, SolverSettings settings);

    Solution Solve(DispatchProblem problem, SolverSettings settings, SolveControl control);
}
