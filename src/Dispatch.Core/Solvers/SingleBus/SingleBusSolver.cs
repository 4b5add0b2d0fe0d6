using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.SingleBus;

/// <summary>The proven optimum of one interval without a network, for every cost curve, with zones, ramps and losses.</summary>
internal sealed class SingleBusSolver : ISolver
{
    public Features Takes => Features.LossCoefficients;

    public Solution Solve(DispatchProblem problem, SolverSettings settings, SolveControl control)
    {
        var answer = BusSolver.Solve(new BusProblem(problem, 0), new SearchLimits(settings.RelativeGap), control);
        return new Solution
        {
            StoppedBy = answer.StoppedBy,
            Schedule = answer.OutputMw is { } outputMw ? new Schedule([outputMw]) : null,
            LowerBound = double.IsFinite(answer.LowerBoundPerHour) ? answer.LowerBoundPerHour * problem.IntervalHours : null,
            Prices = answer.Prices,
            BoundSensitivity = answer.SensitivityPerHour * problem.IntervalHours,
            Diagnosis = answer.Diagnosis,
        };
    }
}
