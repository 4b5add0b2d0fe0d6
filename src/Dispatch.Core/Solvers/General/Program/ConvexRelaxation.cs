using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General.Curves;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>
/// Solves a goal's convex relaxation on one domain after another. It adds rows until none is broken, and each time solves only
/// the windows whose ranges or rows have changed.
/// </summary>
internal sealed class ConvexRelaxation(DispatchModel model, Goal goal, UnitCosts costs)
{
    private const int LeastBatchedOutputs = 10_000;

    /// <summary>Below this, starting a thread takes longer than it saves.</summary>
    private const int LeastSegmentsForThreads = 2000;

    /// <summary>The new intervals of one batch share a forecast, so they must be few enough to be alike.</summary>
    private const int MostNewWindows = 4;

    private readonly Memory?[] memories = new Memory?[goal.Count];

    /// <summary>Whether windows are solved in batches.</summary>
    private readonly bool isLarge =
        !model.TiesAllIntervals && model.Curved.Length == 0 && goal.Count > 1
            && goal.Count * model.Problem.Units.Length >= LeastBatchedOutputs;

    /// <summary>Curved windows are solved one after another, and each is much like the last.</summary>
    private readonly WarmStart? warm = model.Curved.Length > 0 ? new() : null;

    private readonly ISeparator[] separators = [.. model.Components.Select(component => component.NewSeparator(goal)).OfType<ISeparator>()];

    /// <summary>The estimate of a unit's cost, by interval, unit and range. Only one from below gives a bound.</summary>
    public Func<int, int, MwRange, UnitCurve> Estimate { get; init; } = costs.Below;

    /// <summary>Whether ties among outputs are settled as a final answer needs.</summary>
    public bool SharesTies { get; init; }

    /// <summary>Whether it bounds the nodes of a search, where a narrow miss can rule a discrete choice out.</summary>
    public bool IsOfNode { get; init; }

    /// <summary>By interval: the setpoints at which curved rows are first linearised, where the interval is new or forgotten.</summary>
    public Func<int, double[]>? Start { get; init; }

    /// <summary>The most that may solve windows at once. The answer does not depend on it.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>Is told each point that breaks rows, and how to tell its windows that need no new solve.</summary>
    public Action<RelaxedPoint, Func<WindowSolution, bool>>? OnRound { get; init; }

    /// <summary>Is told each bound on the way.</summary>
    public Action<double>? OnBound { get; init; }

    /// <summary>Says that the interval's estimates have changed.</summary>
    public void Forget(int interval) => memories[interval - goal.First]?.Ranges = null;

    /// <param name="cutoff">A bound at which the point is no longer wanted, and may be left unresolved.</param>
    public RelaxedPoint Solve(Domain domain, double cutoff = double.PositiveInfinity)
    {
        while (true)
        {
            var point = SolveWindows(domain, cutoff);
            model.Problem.HasNarrowRefutation |= IsOfNode && goal.CountsCosts && point.Windows.Any(window => window.IsNarrowMiss);
            if (point.Status == RelaxedStatus.Infeasible)
            {
                return point;
            }

            model.Problem.Sensitivity = Math.Max(model.Problem.Sensitivity, point.Sensitivity);
            OnBound?.Invoke(point.Bound);
            var separation = point.Status == RelaxedStatus.Solved && point.Bound < cutoff ? Separate(point) : Separation.Stuck;
            if (separation == Separation.RowsAdded)
            {
                OnRound?.Invoke(point, window => Remembered(domain, window.Points[0].Interval, window.Points[^1].Interval + 1) is not null);
            }
            else
            {
                return separation == Separation.Satisfied
                    ? point
                    : new RelaxedPoint(model, domain, point.Windows, RelaxedStatus.Unresolved);
            }
        }
    }

    private RelaxedPoint SolveWindows(Domain domain, double cutoff)
    {
        List<WindowSolution> windows = [];
        var batchEnd = goal.First;
        for (var first = goal.First; first < goal.End;)
        {
            batchEnd = first < batchEnd || !isLarge ? batchEnd : SolveBatch(domain, first);
            var end = EndOfWindow(domain, first);
            var ownCutoff = end - first == goal.Count ? cutoff / model.Problem.IntervalHours : double.PositiveInfinity;
            var solution = Remembered(domain, first, end) ?? SolveWindow(domain, first, end, ownCutoff);
            if (solution.Status == RelaxedStatus.Infeasible)
            {
                return new RelaxedPoint(model, domain, [solution], RelaxedStatus.Infeasible);
            }

            if (solution.Points.Length > 0 || !Array.Exists(model.Components, component => component.Reformulate(first, end)))
            {
                windows.Add(solution);
                first = end;
            }
        }

        return new RelaxedPoint(model, domain, windows, windows.Max(window => window.Status));
    }

    private int EndOfWindow(Domain domain, int first)
    {
        var end = first + 1;
        while (end < goal.End && (model.TiesAllIntervals || Array.Exists(separators, separator => separator.Ties(domain, end))))
        {
            end++;
        }

        return end;
    }

    private WindowSolution? Remembered(Domain domain, int first, int end)
    {
        var solution = memories[first - goal.First]?.Solution;
        for (var t = first; t < end; t++)
        {
            if (memories[t - goal.First] is not { } memory || !ReferenceEquals(memory.Solution, solution)
                || memory.Ranges != domain[t] || memory.Version != model.VersionAt(t))
            {
                return null;
            }
        }

        return solution is { Status: RelaxedStatus.Solved } && solution.Points.Length == end - first ? solution : null;
    }

    /// <summary>
    /// Solves the next windows that have changed side by side, and remembers them. One that fails is left to be solved again.
    /// </summary>
    /// <returns>The end of the last.</returns>
    private int SolveBatch(Domain domain, int first)
    {
        var like = first > goal.First ? memories[first - 1 - goal.First]?.Point : null;
        List<(WindowSolver Solver, WindowProgram Program)> batch = [];
        for (var fresh = 0; first < goal.End && fresh < (like is null ? 1 : MostNewWindows); first = EndOfWindow(domain, first))
        {
            var end = EndOfWindow(domain, first);
            if (Remembered(domain, first, end) is null)
            {
                fresh += memories[first - goal.First] is null ? 1 : 0;
                var solver = SolverOf(domain, first, end, like);
                batch.Add((solver, new WindowProgram(solver.Window, linearisation: null)));
            }
        }

        // The largest go first, so that no thread is left with one at the end.
        batch = [.. batch.OrderByDescending(work => work.Program.Program.SegmentCount)];
        var threads = batch.Sum(work => work.Program.Program.SegmentCount) >= LeastSegmentsForThreads ? Threads : 1;
        var solutions = WorkerPool.Map(batch.Count, threads, k => batch[k].Solver.SolveProgram(batch[k].Program));
        foreach (var ((solver, program), solution) in batch.Zip(solutions))
        {
            Remember(domain, solver.Read(program, solution));
        }

        return first;
    }

    private WindowSolution SolveWindow(Domain domain, int first, int end, double cutoff)
    {
        var solver = SolverOf(domain, first, end, like: null);
        var solution = Array.Exists(model.Curved, component => component.NeedsLinearisation(solver.Window))
            ? new SequentialSolver(solver).Solve(
                LastLinearisation(solver.Window, memories[(first - goal.First)..(end - goal.First)]), cutoff)
            : solver.Solve(linearisation: null);
        Remember(domain, solution);
        return solution;
    }

    /// <param name="like">Stands in for the last solution of an interval that has had none.</param>
    private WindowSolver SolverOf(Domain domain, int first, int end, IntervalPoint? like)
    {
        var intervals = Enumerable.Range(first, end - first);
        var window = new Window(model, goal, costs, domain, first, [.. intervals.Select(t => CurvesAt(domain, t))]);
        return new WindowSolver(window, [.. intervals.Select(t => memories[t - goal.First]?.Point ?? like)], SharesTies, warm);
    }

    private void Remember(Domain domain, WindowSolution solution)
    {
        foreach (var point in solution.Points)
        {
            memories[point.Interval - goal.First] = new Memory(solution, point, model.VersionAt(point.Interval))
            {
                Ranges = domain[point.Interval],
            };
        }
    }

    private UnitCurve[] CurvesAt(Domain domain, int t)
    {
        var memory = memories[t - goal.First];
        var ranges = domain[t];
        var units = model.LayoutAt(t).Units;
        var curves = new UnitCurve[units.Length];
        for (var column = 0; column < units.Length; column++)
        {
            var unit = units[column];
            curves[column] = memory?.Ranges?[unit] == ranges[unit] ? memory.Point.Curves[column] : Estimate(t, unit, ranges[unit]);
        }

        return curves;
    }

    /// <summary>The last solution, or at first each unit's share of demand by size, a guess at the flows, and no other power.</summary>
    private Linearisation LastLinearisation(Window window, Memory?[] last)
    {
        var multipliers = window.Intervals.Where(t => last[t - window.First] is null)
            .SelectMany(t => model.Curved.SelectMany(component => component.FirstMultipliers(window, t)))
            .ToDictionary(guess => guess.Tag, guess => guess.Value);
        var earlier = last.Select(memory => memory?.Solution.Linearisation).OfType<Linearisation>().Distinct();
        foreach (var (tag, multiplier) in earlier.Where(other => !other.Restores).SelectMany(other => other.Multipliers))
        {
            multipliers[tag] = multiplier;
        }

        return new Linearisation([.. last.Zip(window.Intervals, SetpointsMw)]) { Multipliers = multipliers };

        double[] SetpointsMw(Memory? memory, int t) => memory?.Ranges is null && Start is not null ? Start(t)
            : memory is null ? FirstSetpointsMw(window.Domain, t)
            : model.SetpointsMw(memory.Point);
    }

    private double[] FirstSetpointsMw(Domain domain, int interval)
    {
        var setpointsMw = new double[model.IsCurved.Length];
        SharesOfDemand(domain, interval).CopyTo(setpointsMw, 0);

        // Where lines may waste power, tangents at a rough guess make the first program several times as slow as those of an idle grid.
        if (model.CurvedInFlows is { } losses && !goal.AllowsWaste)
        {
            losses.FirstFlowsMw(interval).CopyTo(setpointsMw, model.FirstSetpointOf(losses));
        }

        return setpointsMw;
    }

    private double[] SharesOfDemand(Domain domain, int interval)
    {
        var ranges = domain[interval][..model.Problem.Units.Length];
        var aboveLeastMw = model.Problem.DemandMw[interval] - ranges.Sum(range => range.LowMw);
        var share = aboveLeastMw / (Tolerance.SamePoint + ranges.Sum(range => range.WidthMw));
        return Array.ConvertAll(ranges, range => range.LowMw + share * range.WidthMw);
    }

    private Separation Separate(RelaxedPoint point)
    {
        var changed = memories.OfType<Memory>().Where(memory => !memory.IsSeparated).ToList();
        var points = changed.ConvertAll(memory => memory.Point);
        var separation = separators.Select(separator => separator.Separate(point, points)).DefaultIfEmpty().Max();
        changed.ForEach(memory => memory.IsSeparated = separation != Separation.Stuck);
        return separation;
    }

    /// <summary>An interval's last solution, and the ranges and rows for which it holds.</summary>
    private sealed record Memory(WindowSolution Solution, IntervalPoint Point, int Version)
    {
        public MwRange[]? Ranges { get; set; }

        public bool IsSeparated { get; set; }
    }
}
