using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.BranchAndBound;

internal sealed class SingleIntervalSolver : ISolver
{
    public bool Accepts(DispatchProblem problem, SolverSettings settings) => false;

    public Solution Solve(DispatchProblem problem, SolverSettings settings, SolveControl control) => throw new NotSupportedException();
}
