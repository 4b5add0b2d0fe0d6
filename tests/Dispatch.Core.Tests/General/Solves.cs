using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Reporting;
using Dispatch.Core.Solvers;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General.Components;
using Dispatch.Core.Solvers.General.Components.Lines;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.General.Search;
using Dispatch.Core.Solvers.Problem;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.General;

internal static class Solves
{
    /// <param name="seconds">By default, so long that no machine is too slow.</param>
    public static DispatchResult Result(JobRequest request, double seconds = 3600)
    {
        var options = new SolverOptions { Seed = 1, Threads = 1, TimeLimitSeconds = seconds };
        return new DispatchRun(Requests.Validate(request with { Solver = options })).Solve(TestContext.Current.CancellationToken);
    }

    public static SolveControl Unlimited() => new(TimeSpan.FromHours(10), TestContext.Current.CancellationToken);

    /// <summary>A search that stays open ends after so many nodes, on any machine at the same place.</summary>
    public static DispatchResult WithinNodes(JobRequest request, long mostNodes)
    {
        var problem = new DispatchProblem(Requests.Validate(request));
        var settings = SolverSettings.Of(new SolverOptions { Seed = 1, Threads = 1 }) with { MostNodes = mostNodes };
        return ResultBuilder.Build(problem, settings, SolverCatalog.Solve(problem, settings, Unlimited()));
    }

    public static DispatchResult Optimum(JobRequest request)
    {
        var result = Result(request);
        Assert.Equal(Outcome.Optimal, result.Outcome);
        return result;
    }

    /// <summary>The root relaxation, and the form in which it left the first interval's grid.</summary>
    /// <returns>No root where a unit has no allowed output.</returns>
    public static (RelaxedPoint? Root, GridForm Form) Root(JobRequest request, bool startsOnFlows)
    {
        var problem = new DispatchProblem(Requests.Validate(request));
        var model = new DispatchModel(problem, Unlimited(), ComponentList.Of);
        var pool = model.Components.OfType<LineComponent>().Single().Pool;
        for (var t = 0; startsOnFlows && t < problem.IntervalCount; t++)
        {
            pool.WriteOutGrid(t);
        }

        var domain = problem.Reach.IsBlocked ? null : Domain.Of(model, model.WholeGoal, problem.Reach);
        var root = domain is null ? null : new GoalSearch(model, model.WholeGoal, domain, SolverSettings.Of(null)).SolveRoot();
        return (root, pool.FormAt(0));
    }
}
