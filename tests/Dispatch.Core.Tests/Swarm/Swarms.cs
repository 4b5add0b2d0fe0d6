using Dispatch.Core.Grid;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Swarm;
using Dispatch.Core.Solvers.Swarm.Space;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.Swarm;

internal static class Swarms
{
    /// <summary>With a time limit that no machine reaches.</summary>
    public static SolverOptions Repair { get; } = new() { Method = SolverMethod.Pso, Seed = 1, Threads = 1, TimeLimitSeconds = 3600 };

    public static SolverOptions Penalty { get; } = Repair with { ConstraintHandling = ConstraintHandling.Penalty };

    public static StopCheck NeverStop => new(() => false);

    public static DispatchResult Solve(string builtInId, SolverOptions options) =>
        new DispatchRun(Requests.BuiltIn(builtInId, options)).Solve();

    public static DispatchResult Solve(JobRequest request, SolverOptions options) =>
        new DispatchRun(Requests.Validate(request with { Solver = options })).Solve();

    public static DispatchResult SolveJson(string json, SolverOptions options) => Solve(Requests.Parse(json).Request, options);

    public static SearchSpace SpaceOf(JobRequest request)
    {
        var problem = new DispatchProblem(Requests.Validate(request));
        return SearchSpace.Of(problem, GridOf(problem), NeverStop)
            ?? throw new ArgumentException("A unit has nowhere to be.", nameof(request));
    }

    public static PowerGrid? GridOf(DispatchProblem problem) => problem.Has(Features.Network) ? new PowerGrid(problem.Scenario) : null;

    /// <summary>Uniform within the bounds, but with some outputs on them, as in a swarm.</summary>
    public static double[] RandomPosition(SearchSpace space, Random random) =>
        Array.ConvertAll(space.Bounds, window => window.Clamp(window.LowMw + (1.2 * random.NextDouble() - 0.1) * window.WidthMw));
}
