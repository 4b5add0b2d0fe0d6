using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Annealing;

/// <summary>Several intervals in which some unit's cost is not convex, or its range has a hole.</summary>
internal sealed class AnnealingSolver : ISolver
{
    /// <summary>What its search does not model it leaves to the general solver, which polishes every schedule.</summary>
    public Features Takes => GeneralSolver.AllTaken;

    public bool Suits(DispatchProblem problem) =>
        problem.IntervalCount > 1 && Enumerable.Range(0, problem.Units.Length).Any(unit => !IsConvex(problem, unit));

    public Solution Solve(DispatchProblem problem, SolverSettings settings, SolveControl control)
    {
        // The search keeps every ramp, so where only a priced excess gives a unit a path, it has nothing to offer.
        var reach = problem.Has(Features.PricedRampExcess)
            ? new Reach(problem, problem.IntervalCount, hardRampsEnd: problem.IntervalCount, control)
            : problem.Reach;
        return reach.IsBlocked
            ? new GeneralSolver().Solve(problem, settings, control)
            : new AnnealingRun(problem, reach, settings, control).Solve();
    }

    private static bool IsConvex(DispatchProblem problem, int unit)
    {
        CostPiece[]? convexCurve = null;
        for (var t = 0; t < problem.IntervalCount; t++)
        {
            var curve = problem.States[t][unit].Cost;
            if (problem.Reach.Allowed(t, unit).Length > 1 || (curve != convexCurve && !CostPiece.AreConvex(curve)))
            {
                return false;
            }

            convexCurve = curve;
        }

        return true;
    }
}
