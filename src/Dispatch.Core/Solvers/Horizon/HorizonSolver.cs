using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Convex;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Horizon;

/// <summary>Several intervals in which some unit's cost is not convex, or its range has a hole.</summary>
internal sealed class HorizonSolver : ISolver
{
    public bool Accepts(DispatchProblem problem, SolverSettings settings) =>
        settings.Method is SolverMethod.Auto or SolverMethod.Exact
        && problem.IntervalCount > 1
        && Enumerable.Range(0, problem.Units.Length).Any(unit => !IsConvex(problem, unit));

    public Solution Solve(DispatchProblem problem, SolverSettings settings, SolveControl control)
    {
        Corridor[] corridors = [.. Enumerable.Range(0, problem.Units.Length).Select(unit => Corridor.Of(problem, unit)).OfType<Corridor>()];

        // A unit without a corridor makes the horizon infeasible, or needs a priced ramp. The general solver handles both.
        return corridors.Length < problem.Units.Length
            ? new GeneralSolver().Solve(problem, settings, control)
            : new HorizonRun(problem, corridors, settings, control).Solve();
    }

    private static bool IsConvex(DispatchProblem problem, int unit)
    {
        CostPiece[]? convexCurve = null;
        foreach (var states in problem.States)
        {
            var state = states[unit];
            if (problem.Units[unit].Zones.Any(zone => zone.LowMw < state.MaxMw && zone.HighMw > state.MinMw && state.Online)
                || (state.Cost != convexCurve && !IsConvex(state.Cost)))
            {
                return false;
            }

            convexCurve = state.Cost;
        }

        return true;
    }

    private static bool IsConvex(CostPiece[] pieces)
    {
        for (var k = 0; k < pieces.Length; k++)
        {
            if (pieces[k].HasRipple || pieces[k].Quadratic < 0 || (k > 0 && !JoinConvexly(pieces[k - 1], pieces[k])))
            {
                return false;
            }
        }

        return true;
    }

    private static bool JoinConvexly(CostPiece below, CostPiece above)
    {
        const double Rounding = 1e-9;
        var (edgeMw, costPerHour) = (above.FromMw, below.CostPerHour(above.FromMw));
        return Math.Abs(above.CostPerHour(edgeMw) - costPerHour) <= Rounding * Math.Max(1, Math.Abs(costPerHour))
            && 2 * (above.Quadratic - below.Quadratic) * edgeMw + above.Linear - below.Linear >= -Rounding;
    }
}
