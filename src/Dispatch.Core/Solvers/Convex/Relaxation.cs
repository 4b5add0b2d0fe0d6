using Dispatch.Core.Solvers.Convex.Curves;
using Dispatch.Core.Solvers.Convex.Lines;
using Dispatch.Core.Solvers.Convex.Smooth;
using Dispatch.Core.Solvers.Convex.Stretches;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Convex;

/// <summary>
/// Solves a goal's convex relaxation on one domain after another. It adds rows until none is broken, and each time solves only
/// the stretches whose ranges or rows have changed.
/// </summary>
internal sealed class Relaxation(DispatchModel model, Goal goal, UnitCosts costs)
{
    private readonly Memory?[] memories = new Memory?[goal.Count];
    private readonly RampScreen rampScreen = new(model, goal);

    /// <summary>The estimate of a unit's cost, by interval, unit and range. Only one from below gives a bound.</summary>
    public Func<int, int, MwRange, UnitCurve> Estimate { get; init; } = costs.Below;

    /// <summary>Whether ties among outputs and among prices are settled as a final answer needs.</summary>
    public bool Settles { get; init; }

    /// <summary>Is told each bound on the way.</summary>
    public Action<double>? OnBound { get; init; }

    /// <summary>Says that the interval's estimates have changed.</summary>
    public void Forget(int interval) => memories[interval - goal.First]?.Ranges = null;

    /// <param name="cutoff">A bound at which the point is no longer wanted, and may be left unresolved.</param>
    public RelaxedPoint Solve(Domain domain, double cutoff = double.PositiveInfinity)
    {
        while (true)
        {
            List<StretchSolution> stretches = [];
            for (var first = goal.First; first < goal.End;)
            {
                var end = EndOfStretch(domain, first);
                var ownCutoff = end - first == goal.Count ? cutoff / model.Problem.IntervalHours : double.PositiveInfinity;
                var solution = Remembered(domain, first, end) ?? SolveStretch(domain, first, end, ownCutoff);
                if (solution.Status == RelaxedStatus.Infeasible)
                {
                    return new RelaxedPoint(model, [solution], RelaxedStatus.Infeasible);
                }

                if (solution.Points.Length == 0 && model.Rows.GiveUpFlows(first, end))
                {
                    continue;
                }

                stretches.Add(solution);
                first = end;
            }

            var point = new RelaxedPoint(model, stretches, stretches.Max(stretch => stretch.Status));
            OnBound?.Invoke(point.Bound);
            var verdict = point.Status == RelaxedStatus.Solved && point.Bound < cutoff ? Screen(point) : RelaxedStatus.Unresolved;
            if (verdict is { } status)
            {
                return status == point.Status ? point : new RelaxedPoint(model, stretches, status);
            }
        }
    }

    private int EndOfStretch(Domain domain, int first)
    {
        var end = first + 1;
        while (end < goal.End && (model.CouplesAllIntervals || rampScreen.Ties(domain, end)))
        {
            end++;
        }

        return end;
    }

    private StretchSolution? Remembered(Domain domain, int first, int end)
    {
        var solution = memories[first - goal.First]?.Solution;
        for (var t = first; t < end; t++)
        {
            if (memories[t - goal.First] is not { } memory
                || !ReferenceEquals(memory.Solution, solution) || memory.Ranges != domain[t] || memory.Version != model.Rows.VersionAt(t))
            {
                return null;
            }
        }

        return solution is { Status: RelaxedStatus.Solved } && solution.Points.Length == end - first ? solution : null;
    }

    private StretchSolution SolveStretch(Domain domain, int first, int end, double cutoff)
    {
        UnitCurve[][] curves = [.. Enumerable.Range(first, end - first).Select(t => CurvesAt(domain, t))];
        var stretch = new Stretch(model, goal, costs, domain, first, curves)
        {
            Last = [.. memories[(first - goal.First)..(end - goal.First)].Select(memory => memory?.Point)],
        };
        var solution = model.HasCurvedTerms || model.Problem.Losses is not null || stretch.CapCount > 0
            ? new CurvedSolver(stretch, Settles).Solve(LastExpansion(stretch), cutoff)
            : StretchSolver.Solve(stretch, expansion: null, Settles);
        foreach (var (k, point) in solution.Points.Index())
        {
            var lossPrice = solution.Expansion is { Restores: false } expansion ? expansion.LossPrices[k] : 0;
            memories[point.Interval - goal.First] = new Memory(solution, point, lossPrice, model.Rows.VersionAt(point.Interval))
            {
                Ranges = domain[point.Interval],
            };
        }

        return solution;
    }

    private UnitCurve[] CurvesAt(Domain domain, int t)
    {
        var (memory, ranges, units) = (memories[t - goal.First], domain[t], model.LayoutAt(t).Units);
        var curves = new UnitCurve[units.Length];
        for (var column = 0; column < units.Length; column++)
        {
            var unit = units[column];
            curves[column] = memory?.Ranges?[unit] == ranges[unit] ? memory.Point.Curves[column] : Estimate(t, unit, ranges[unit]);
        }

        return curves;
    }

    /// <summary>The last solution, or at first each unit's share of demand by size.</summary>
    private Expansion LastExpansion(Stretch stretch)
    {
        var last = memories[(stretch.First - goal.First)..(stretch.End - goal.First)];
        return new Expansion(
            [.. last.Select((memory, k) => memory?.Point.OutputMw ?? SharesOfDemand(stretch.Domain, stretch.First + k))],
            [.. last.Select(memory => memory?.LossPrice ?? 0)],
            last[0]?.Solution.Expansion is { Restores: false } expansion ? expansion.CapPrices : new double[stretch.CapCount]);
    }

    private double[] SharesOfDemand(Domain domain, int interval)
    {
        var ranges = domain[interval][..model.Problem.Units.Length];
        var share = (model.Problem.DemandMw[interval] - ranges.Sum(range => range.LowMw)) / (1e-9 + ranges.Sum(range => range.WidthMw));
        return Array.ConvertAll(ranges, range => range.LowMw + share * range.WidthMw);
    }

    /// <returns>Null where rows were added, so that there is more to solve.</returns>
    private RelaxedStatus? Screen(RelaxedPoint point)
    {
        var added = rampScreen.Screen(point);
        foreach (var memory in memories.OfType<Memory>().Where(memory => !memory.IsScreened))
        {
            var (interval, values) = (memory.Point.Interval, memory.Point.Values);
            var lines = model.Scenario.Lines.Count > 0 ? new LineScreen(model, goal, interval, values) : null;
            added |= (lines?.Screen() ?? false) | GuardStores(interval, values);
            if (lines is { IsStuck: true })
            {
                return RelaxedStatus.Unresolved;
            }

            memory.IsScreened = true;
        }

        return added ? null : RelaxedStatus.Solved;
    }

    private bool GuardStores(int interval, double[] values)
    {
        var (layout, added) = (model.LayoutAt(interval), false);
        foreach (var (s, store) in model.Scenario.Stores.Index())
        {
            added |= StorageRows.Wastes(store, values[layout.DischargeColumn(s)], values[layout.ChargeColumn(s)]) && model.Rows.Guard(s);
        }

        return added;
    }

    /// <summary>An interval's last solution, and the ranges and rows for which it holds.</summary>
    private sealed record Memory(StretchSolution Solution, IntervalPoint Point, double LossPrice, int Version)
    {
        public MwRange[]? Ranges { get; set; }

        public bool IsScreened { get; set; }
    }
}
