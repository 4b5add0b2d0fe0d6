using Dispatch.Core.Solvers.BranchAndBound;
using Dispatch.Core.Solvers.Convex;
using Dispatch.Core.Solvers.Horizon;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Swarm;

namespace Dispatch.Core.Solvers;

/// <summary>Chooses the solver for a problem: the first that accepts it, so the most specialised come first.</summary>
internal static class SolverCatalog
{
    private static readonly ISolver[] Solvers =
    [
        new SwarmSolver(),
        new SingleIntervalSolver(),
        new HorizonSolver(),
        new GeneralSolver(),
    ];

    public static ISolver For(DispatchProblem problem, SolverSettings settings) =>
        Solvers.First(solver => solver.Accepts(problem, settings));
}
