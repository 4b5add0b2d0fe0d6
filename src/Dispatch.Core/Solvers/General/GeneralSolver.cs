using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General.Components;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.General.Search;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General;

/// <summary>Solves any problem, by branch and bound over convex relaxations. The other solvers borrow its stages.</summary>
internal sealed class GeneralSolver : ISolver
{
    public const Features AllTaken = ComponentList.Takes;

    /// <summary>The prices of the last schedule are worth this much delay to a stop.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(50);

    public Features Takes => AllTaken;

    public Solution Solve(DispatchProblem problem, SolverSettings settings, SolveControl control)
    {
        EarlySchedule? early = null;
        var solution = Run(problem, settings, control, (model, search) =>
        {
            search.Early = early = settings.WantsEarlySchedule ? new EarlySchedule(model) : null;
            search.Run();
        });
        return early?.Complete(solution) ?? solution;
    }

    /// <summary>For a problem in which some unit has no path. The balance may fail earlier than that unit does.</summary>
    public static Solution ExplainBlocked(DispatchProblem problem, SolverSettings settings, SolveControl control) =>
        Infeasible(problem.Reach.Blocked[0].Interval == 0
            ? problem.Reach.Blocked
            : new Diagnoser(new DispatchModel(problem, control, ComponentList.Of), settings).Diagnose(problem.Reach.Blocked));

    /// <summary>
    /// Solves the root relaxation alone. That gives a bound or a proof of infeasibility, and for a convex problem the optimum
    /// with its prices too.
    /// </summary>
    /// <param name="relaxed">The relaxation's schedule, which may lie in zones or waste stored energy, and its duals.</param>
    public static Solution Relax(
        DispatchProblem problem, SolverSettings settings, SolveControl control, out (Schedule Schedule, Prices Prices)? relaxed)
    {
        (Schedule, Prices)? found = null;
        var solution = Run(problem, settings, control, (model, search) =>
            found = search.SolveRoot() is { Status: RelaxedStatus.Solved } root
                ? (root.ToSchedule(), PriceReader.AsSolved(model, root))
                : null);
        relaxed = found;
        return solution;
    }

    /// <summary>
    /// The local optimum with the discrete choices of a schedule, which need not be feasible, and its prices. It has no bound.
    /// </summary>
    public static Solution Polish(DispatchProblem problem, SolverSettings settings, SolveControl control, Schedule start) =>
        Run(problem, settings, control, (model, search) => search.Incumbent.TryNear(model.SetpointsMw(start)));

    /// <summary>The full search, from a feasible schedule and a proven bound. It returns that schedule if it finds none as good.</summary>
    public static Solution Resume(
        DispatchProblem problem, SolverSettings settings, SolveControl control, Schedule start, double objective, double? lowerBound)
    {
        var solution = Run(problem, settings, control, (model, search) =>
        {
            search.Raise(lowerBound ?? double.NegativeInfinity);
            search.Incumbent.Know(objective);
            search.Incumbent.TryNear(model.SetpointsMw(start));
            search.Run();
        });
        return solution with { Schedule = solution.Schedule ?? start };
    }

    /// <summary>Of the search's best schedule, if it has them.</summary>
    public static Prices? PricesOf(DispatchModel model, GoalSearch search)
    {
        model.Control = model.Control.ShouldStop ? new SolveControl(Grace, CancellationToken.None) : model.Control;
        return search.Incumbent.Priced is { } priced ? PriceReader.Read(model, priced) : null;
    }

    private static Solution Run(
        DispatchProblem problem, SolverSettings settings, SolveControl control, Action<DispatchModel, GoalSearch> work)
    {
        var model = new DispatchModel(problem, control, ComponentList.Of) { Threads = settings.Threads };
        var search = new GoalSearch(model, model.WholeGoal, Domain.Of(model, model.WholeGoal, problem.Reach), settings);
        var wasStopped = false;
        try
        {
            work(model, search);
        }
        catch (OperationCanceledException)
        {
            wasStopped = true;
        }

        if (double.IsPositiveInfinity(search.Bound))
        {
            var diagnoser = new Diagnoser(model, settings);
            return Infeasible(diagnoser.Diagnose(diagnoser.OfProof(search.Root)));
        }

        return new Solution
        {
            StoppedBy = search.IsClosed ? StopReason.Gap : wasStopped ? control.Interruption : StopReason.Iterations,
            Schedule = search.Incumbent.Best?.ToSchedule(),
            LowerBound = double.IsFinite(search.Bound) ? search.Bound : null,
            BoundSensitivity = problem.Sensitivity,
            Prices = PricesOf(model, search),
        };
    }

    private static Solution Infeasible(IReadOnlyList<Diagnosis> diagnosis) =>
        new() { StoppedBy = StopReason.Infeasible, Diagnosis = diagnosis };
}
