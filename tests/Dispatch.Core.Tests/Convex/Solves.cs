using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers;
using Dispatch.Core.Solvers.Convex;
using Dispatch.Core.Solvers.NonConvex;
using Dispatch.Core.Solvers.Problem;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.Convex;

internal static class Solves
{
    /// <param name="seconds">By default, so long that no machine is too slow.</param>
    public static DispatchResult Result(JobRequest request, double seconds = 3600)
    {
        var options = new SolverOptions { Seed = 1, Threads = 1, TimeLimitSeconds = seconds };
        return new DispatchRun(Requests.Validate(request with { Solver = options })).Solve(TestContext.Current.CancellationToken);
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
        var model = new DispatchModel(problem, new SolveControl(TimeSpan.FromHours(1), TestContext.Current.CancellationToken));
        for (var t = 0; startsOnFlows && t < problem.IntervalCount; t++)
        {
            model.Rows.WriteOutGrid(t);
        }

        var domain = Domain.Of(problem, model.WholeGoal, out _);
        var root = domain is null ? null : new Search(model, model.WholeGoal, domain, SolverSettings.Of(null)).SolveRoot();
        return (root, model.Rows.GridFormAt(0));
    }
}
