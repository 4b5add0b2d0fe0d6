using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Convex.Diagnostics;
using Dispatch.Core.Solvers.Convex.Stretches;
using Dispatch.Core.Solvers.NonConvex;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Convex;

/// <summary>Solves any problem, by branch and bound over convex relaxations. The other solvers borrow its stages.</summary>
internal sealed class GeneralSolver : ISolver
{
    public bool Accepts(DispatchProblem problem, SolverSettings settings) => true;

    public Solution Solve(DispatchProblem problem, SolverSettings settings, SolveControl control) =>
        Run(problem, settings, control, search => search.Run());

    /// <summary>
    /// Solves the root relaxation alone. That gives a bound or a proof of infeasibility, and for a convex problem the optimum
    /// with its prices too.
    /// </summary>
    /// <param name="relaxed">The relaxation's schedule, which may lie in zones or waste stored energy, and its prices.</param>
    public static Solution Relax(
        DispatchProblem problem, SolverSettings settings, SolveControl control, out (Schedule Schedule, Prices Prices)? relaxed)
    {
        (Schedule, Prices)? found = null;
        var solution = Run(problem, settings, control, search =>
            found = search.SolveRoot() is { Status: RelaxedStatus.Solved } root ? (root.ToSchedule(), root.ToPrices()) : null);
        relaxed = found;
        return solution;
    }

    /// <summary>
    /// The local optimum with the discrete choices of a schedule, which need not be feasible, and its prices. It has no bound.
    /// </summary>
    public static Solution Polish(DispatchProblem problem, SolverSettings settings, SolveControl control, Schedule start) =>
        Run(problem, settings, control, search => search.Incumbent.TryNear(PlantMw(start, problem)));

    /// <summary>The full search, from a feasible schedule and a proven bound. It returns that schedule if it finds none as good.</summary>
    public static Solution Resume(
        DispatchProblem problem, SolverSettings settings, SolveControl control, Schedule start, double objective, double? lowerBound)
    {
        var solution = Run(problem, settings, control, search =>
        {
            search.Raise(lowerBound ?? double.NegativeInfinity);
            search.Incumbent.Know(objective);
            search.Incumbent.TryNear(PlantMw(start, problem));
            search.Run();
        });
        return solution with { Schedule = solution.Schedule ?? start };
    }

    private static double[][] PlantMw(Schedule schedule, DispatchProblem problem) =>
        [.. schedule.OutputMw.Select(
            (units, t) => units.Concat(schedule.StorageMw?[t] ?? new double[problem.Scenario.Stores.Count]).ToArray())];

    private static Solution Run(DispatchProblem problem, SolverSettings settings, SolveControl control, Action<Search> work)
    {
        var model = new DispatchModel(problem, control);
        if (Domain.Of(problem, model.WholeGoal, out var blocked) is not { } domain)
        {
            return Infeasible(new Diagnoser(model, settings).Diagnose(blocked));
        }

        var search = new Search(model, model.WholeGoal, domain, settings);
        var wasStopped = false;
        try
        {
            work(search);
        }
        catch (OperationCanceledException)
        {
            wasStopped = true;
        }

        if (double.IsPositiveInfinity(search.Bound))
        {
            return Infeasible(new Diagnoser(model, settings).Diagnose(Findings.OfProof(model, search.Root)));
        }

        return new Solution
        {
            StoppedBy = search.IsClosed ? StopReason.Gap : wasStopped ? control.Interruption : StopReason.Iterations,
            Schedule = search.Incumbent.Best?.ToSchedule(),
            LowerBound = double.IsFinite(search.Bound) ? search.Bound : null,
            Prices = search.Incumbent.Priced?.ToPrices(),
        };
    }

    private static Solution Infeasible(IReadOnlyList<Diagnosis> diagnosis) =>
        new() { StoppedBy = StopReason.Infeasible, Diagnosis = diagnosis };
}
