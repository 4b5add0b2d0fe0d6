using Dispatch.Core.Solvers.General.Curves;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>
/// Solves a goal's convex relaxation on one domain after another. It adds rows until none is broken, and each time solves only
/// the windows whose ranges or rows have changed.
/// </summary>
internal sealed class ConvexRelaxation(DispatchModel model, Goal goal, UnitCosts costs)
{
    private readonly Memory?[] memories = new Memory?[goal.Count];

    /// <summary>For the curved windows that are solved one after another, since each is much like the last.</summary>
    private readonly WarmStart? warm = NewWarmStart(model);

    private readonly ISeparator[] separators = [.. model.Components.Select(component => component.NewSeparator(goal)).OfType<ISeparator>()];

    /// <summary>The estimate of a unit's cost, by interval, unit and range. Only one from below gives a bound.</summary>
    public Func<int, int, MwRange, UnitCurve> Estimate { get; init; } = costs.Below;

    /// <summary>Whether ties among outputs are settled as a final answer needs.</summary>
    public bool SharesTies { get; init; }

    /// <summary>Whether it bounds the nodes of a search, where a narrow miss can rule a discrete choice out.</summary>
    public bool IsOfNode { get; init; }

    /// <summary>By interval: the setpoints at which curved rows are first linearised, where the interval is new or forgotten.</summary>
    public Func<int, double[]>? Start { get; init; }

    /// <summary>By interval: the point of a relaxation with the same estimates, to start from where this one has none.</summary>
    public Func<int, IntervalPoint>? Hint { get; init; }

    /// <summary>Is told each point that breaks rows.</summary>
    public Action<RelaxedPoint>? OnRound { get; init; }

    /// <summary>Is told each bound on the way.</summary>
    public Action<double>? OnBound { get; init; }

    /// <summary>Says that the interval's estimates have changed.</summary>
    public void Forget(int interval) => memories[interval - goal.First]?.Ranges = null;

    /// <param name="cutoff">A bound at which the point is no longer wanted, and may be left unresolved.</param>
    public RelaxedPoint Solve(Domain domain, double cutoff = double.PositiveInfinity)
    {
        while (true)
        {
            var point = SolveRound(domain, cutoff);
            model.Problem.HasNarrowRefutation |= IsOfNode && goal.CountsCosts && point.Windows.Any(window => window.IsNarrowMiss);
            if (point.Status == RelaxedStatus.Infeasible)
            {
                return point;
            }

            if (goal.Rest is null)
            {
                model.Problem.Sensitivity = Math.Max(model.Problem.Sensitivity, point.Sensitivity);
            }

            OnBound?.Invoke(point.Bound);
            var separation = point.Status == RelaxedStatus.Solved && point.Bound < cutoff ? Separate(point) : Separation.Stuck;
            if (separation == Separation.RowsAdded)
            {
                OnRound?.Invoke(point);
            }
            else
            {
                return separation == Separation.Satisfied
                    ? point
                    : new RelaxedPoint(model, domain, point.Windows, RelaxedStatus.Unresolved);
            }
        }
    }

    /// <summary>Solves with the rows found so far, and looks for no others.</summary>
    /// <inheritdoc cref="Solve" path="/param"/>
    public RelaxedPoint SolveRound(Domain domain, double cutoff = double.PositiveInfinity)
    {
        var spans = Spans(domain);
        var ahead = spans.Count > 1 && Stretches.AreWorthwhile(model, goal.Count) ? SolveAhead(domain, spans) : null;
        var ownCutoff = spans.Count == 1 ? cutoff / model.Problem.IntervalHours : double.PositiveInfinity;
        List<WindowSolution> windows = [];
        while (windows.Count < spans.Count)
        {
            var (first, end) = spans[windows.Count];
            var solution = ahead?[windows.Count] ?? Remembered(domain, first, end) ?? SolveWindow(domain, first, end, ownCutoff, warm);
            ahead?[windows.Count] = null;
            if (solution.Status == RelaxedStatus.Infeasible)
            {
                return new RelaxedPoint(model, domain, [solution], RelaxedStatus.Infeasible);
            }

            if (solution.Points.Length > 0 || !Array.Exists(model.Components, component => component.Reformulate(first, end)))
            {
                windows.Add(solution);
            }
        }

        return new RelaxedPoint(model, domain, windows, windows.Max(window => window.Status));
    }

    /// <summary>For a horizon that is one window: its first solve starts from the points of its intervals, each solved alone.</summary>
    public void StartFrom(RelaxedPoint untied)
    {
        foreach (var window in untied.Windows)
        {
            Remember(untied.Domain, window);
        }
    }

    /// <summary>The runs of intervals that the rows so far tie together.</summary>
    public List<(int First, int End)> Spans(Domain domain)
    {
        var isOne = goal.Rest is not null || (model.TiesAllIntervals && !goal.IsUntied);
        List<(int, int)> spans = [];
        for (int first = goal.First, end = first + 1; first < goal.End; first = end++)
        {
            while (end < goal.End && (isOne || Array.Exists(separators, separator => separator.Ties(domain, end))))
            {
                end++;
            }

            spans.Add((first, end));
        }

        return spans;
    }

    private static WarmStart? NewWarmStart(DispatchModel model) => model.Curved.Length > 0 ? new() : null;

    /// <summary>
    /// Solves the windows that have changed, side by side. One that has had no solution starts from that of the window before, or, at the
    /// head of a stretch, from that of the very first.
    /// </summary>
    /// <returns>[span]. Null for one that has not changed, or that follows an infeasible one.</returns>
    private WindowSolution?[] SolveAhead(Domain domain, List<(int First, int End)> spans)
    {
        var solutions = new WindowSolution?[spans.Count];
        if (memories[0] is null && !SolveStretch([0], like: null))
        {
            return solutions;
        }

        var head = memories[0]?.Point;
        var changed = Enumerable.Range(0, spans.Count)
            .Where(k => solutions[k] is null && Remembered(domain, spans[k].First, spans[k].End) is null)
            .ToList();
        Stretches.Map(model, changed, k => spans[k].End - spans[k].First, stretch => SolveStretch(stretch, head));
        return solutions;

        bool SolveStretch(IReadOnlyList<int> stretch, IntervalPoint? like)
        {
            var own = NewWarmStart(model);
            foreach (var k in stretch)
            {
                var solution = solutions[k] = SolveWindow(domain, spans[k].First, spans[k].End, double.PositiveInfinity, own, like);
                if (solution.Status == RelaxedStatus.Infeasible)
                {
                    return false;
                }

                like = solution.Points.LastOrDefault() ?? like;
            }

            return true;
        }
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

    /// <param name="like">Stands in for the last solution of an interval that has had none.</param>
    private WindowSolution SolveWindow(Domain domain, int first, int end, double cutoff, WarmStart? start, IntervalPoint? like = null)
    {
        var intervals = Enumerable.Range(first, end - first);
        var window = new Window(model, goal, costs, domain, first, [.. intervals.Select(t => CurvesAt(domain, t))]);
        IntervalPoint?[] last = [.. intervals.Select(t => memories[t - goal.First]?.Point ?? Hint?.Invoke(t) ?? like)];
        var solver = new WindowSolver(window, last, SharesTies, start);
        var solution = Array.Exists(model.Curved, component => component.NeedsLinearisation(window))
            ? new SequentialSolver(solver).Solve(FirstLinearisation.Of(window, last, StartMw), cutoff)
            : solver.Solve(linearisation: null);
        Remember(domain, solution);
        return solution;
    }

    private double[]? StartMw(int interval) => memories[interval - goal.First]?.Ranges is null ? Start?.Invoke(interval) : null;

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
        if (memory?.Ranges == ranges)
        {
            return memory.Point.Curves;
        }

        if (Hint?.Invoke(t) is { } hint && hint.Source.Program.Window.Domain[t] == ranges)
        {
            return hint.Curves;
        }

        var units = model.LayoutAt(t).Units;
        var curves = new UnitCurve[units.Length];
        for (var column = 0; column < units.Length; column++)
        {
            var unit = units[column];
            curves[column] = memory?.Ranges?[unit] == ranges[unit] ? memory.Point.Curves[column] : Estimate(t, unit, ranges[unit]);
        }

        return curves;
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
