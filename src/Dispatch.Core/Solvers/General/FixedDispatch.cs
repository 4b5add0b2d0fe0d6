using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General.Components;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.General.Search;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General;

/// <summary>
/// One dispatch among the many that another search compares. It explains no infeasibility, and works out prices only if it is asked.
/// </summary>
/// <param name="fixedCost">What that search adds to the objective, whatever the dispatch.</param>
internal sealed class FixedDispatch(DispatchProblem problem, SolverSettings settings, SolveControl control, double fixedCost)
{
    private (DispatchModel Model, GoalSearch Search)? work;

    /// <summary>Infinite where there is no schedule.</summary>
    public double Bound => fixedCost + (work?.Search.Bound ?? double.PositiveInfinity);

    public double Objective => fixedCost + (work?.Search.Incumbent.Best?.Objective ?? double.PositiveInfinity);

    public Schedule? Schedule => work?.Search.Incumbent.Best?.ToSchedule();

    /// <summary>Whether the search ended only because its nodes were used up.</summary>
    public bool IsOpen => work?.Search.IsOutOfNodes == true;

    /// <inheritdoc cref="Solution.BoundSensitivity"/>
    public double Sensitivity => problem.Sensitivity;

    /// <inheritdoc cref="DispatchProblem.HasNarrowRefutation"/>
    public bool HasNarrowMiss => problem.HasNarrowRefutation
        || problem.Reach.Blocked.Any(finding => finding.ShortfallMw <= Tolerance.NarrowMiss)
        || work?.Search.Root?.Windows.Any(window => window.IsNarrowMiss) == true;

    /// <param name="toBeat">An objective at or above which no schedule is of interest.</param>
    /// <exception cref="OperationCanceledException">The job was stopped. What has been found stands.</exception>
    public void Search(double toBeat)
    {
        if (!problem.Reach.IsBlocked)
        {
            var model = new DispatchModel(problem, control, ComponentList.Of) { Threads = settings.Threads };
            var search = new GoalSearch(model, model.WholeGoal, Domain.Of(model, model.WholeGoal, problem.Reach), settings)
            {
                FixedCost = fixedCost,
            };
            work = (model, search);
            search.Incumbent.Know(toBeat - fixedCost);
            search.Run();
        }
    }

    public Prices? ReadPrices() => work is var (model, search) ? GeneralSolver.PricesOf(model, search) : null;
}
