using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.BranchAndBound;

/// <summary>The proven optimum of one interval without a network, for every cost curve, with zones, ramps and losses.</summary>
internal sealed class SingleIntervalSolver : ISolver
{
    public bool Accepts(DispatchProblem problem, SolverSettings settings) =>
        settings.Method is SolverMethod.Auto or SolverMethod.Exact
        && problem is { IntervalCount: 1, HasNetwork: false, HasMarketFeatures: false };

    public Solution Solve(DispatchProblem problem, SolverSettings settings, SolveControl control)
    {
        var answer = BusSolver.Solve(BusProblem.Of(problem, 0), new SearchLimits(settings.RelativeGap), control);
        return new Solution
        {
            StoppedBy = answer.StoppedBy,
            Schedule = answer.OutputMw is { } outputMw ? new Schedule([outputMw]) : null,
            LowerBound = double.IsFinite(answer.LowerBoundPerHour) ? answer.LowerBoundPerHour * problem.IntervalHours : null,
            Prices = double.IsNaN(answer.PricePerMwh) ? null : new Prices([[answer.PricePerMwh]], answer.Basis),
            Diagnosis = answer.Diagnosis,
        };
    }
}
