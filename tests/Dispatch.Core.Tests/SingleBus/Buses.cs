using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.SingleBus;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.SingleBus;

/// <summary>Short ways to solve one interval. The time limit is so long that it never decides a test.</summary>
internal static class Buses
{
    private static readonly TimeSpan NoHurry = TimeSpan.FromMinutes(5);

    public static DispatchResult Solve(JobRequest request, double relativeGap = 1e-6)
    {
        var options = new SolverOptions { RelativeGap = relativeGap, TimeLimitSeconds = NoHurry.TotalSeconds };
        return new DispatchRun(Requests.Validate(request with { Solver = options })).Solve(TestContext.Current.CancellationToken);
    }

    /// <param name="units">The items of a JSON array.</param>
    public static DispatchResult Solve(double demandMw, string units, string losses = "null") =>
        Solve(Requests.Parse($$"""{"demandMw": {{demandMw}}, "system": {"units": [{{units}}], "losses": {{losses}}} }""").Request);

    public static BusSolution Search(JobRequest request, SearchLimits limits) =>
        ProblemOf(request) is { Whole.Reach.IsBlocked: false } bus
            ? BusSolver.Solve(bus, limits, new SolveControl(NoHurry, TestContext.Current.CancellationToken))
            : new BusSolution { StoppedBy = StopReason.Infeasible };

    public static BusProblem ProblemOf(JobRequest request) => new(new DispatchProblem(Requests.Validate(request)), 0);

    public static double[] OutputMw(this DispatchResult result) => [.. result.Intervals![0].Units.Select(unit => unit.OutputMw)];

    public static bool Near(double expected, double actual) => Math.Abs(expected - actual) <= 1e-8;
}
