using Dispatch.Core.Solvers.General.Curves;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Search;

/// <summary>Chooses where to divide a domain, and cuts off the outputs that its bound rules out.</summary>
internal sealed class Branching(DispatchModel model, UnitCosts costs)
{
    /// <returns>Null where no split could raise the bound.</returns>
    public BranchingPoint? Choose(RelaxedPoint relaxed, Goal goal, Domain domain)
    {
        if (relaxed.Breaches().OrderByDescending(branching => branching.DepthMw).Cast<BranchingPoint?>().FirstOrDefault() is { } breach)
        {
            return breach;
        }

        // A flow's limits forgive nothing, so a near miss of one is left to the solve with a margin.
        if (model.CurvedInFlows is not null && relaxed.Windows.Any(window => window.IsNearlyRestored))
        {
            return null;
        }

        var countsCosts = double.IsFinite(relaxed.Bound);
        var widestGap = Tolerance.Violation;
        var chosen = (BranchingPoint?)null;
        foreach (var point in relaxed.Points)
        {
            foreach (var (column, unit) in model.LayoutAt(point.Interval).Units.Index())
            {
                var curve = point.Curves[column];
                var term = point.UnitTerm(column);
                var outputMw = point.Values[column];
                if (curve.Range.WidthMw <= Tolerance.Violation || (curve.IsExact && term.Quadratic >= 0))
                {
                    continue;
                }

                // This unit's part of the gap between the point's cost and the Lagrangian.
                var (least, leastAtMw) = curve.Least(term, countsCosts);
                var cost = countsCosts ? costs.CostPerHour(point.Interval, unit, outputMw) : 0;
                if (cost + term.At(outputMw) - least is var gap && gap > widestGap)
                {
                    var blamesHull = countsCosts && cost - curve.HullAt(outputMw) > gap / 2;
                    widestGap = gap;
                    chosen = blamesHull
                        ? SplitHull(point.Interval, unit, curve, outputMw, cost)
                        : SplitAt(point.Interval, unit, curve.Range, (outputMw + leastAtMw) / 2, outputMw);
                }
            }
        }

        foreach (var (interval, setpoint, range, atMw, leastAtMw, gap) in relaxed.Windows.SelectMany(window => window.Gaps))
        {
            if (gap > widestGap && range.WidthMw > Tolerance.Violation)
            {
                widestGap = gap;
                chosen = SplitAt(interval, setpoint, range, (atMw + leastAtMw) / 2, atMw);
            }
        }

        return chosen ?? HalveWidestCurved(goal, domain);
    }

    /// <summary>Ranges without the outputs at which a unit alone would lift the Lagrangian above the ceiling.</summary>
    public IEnumerable<Narrowing> RuledIn(RelaxedPoint relaxed, double ceiling)
    {
        var roomPerHour = (ceiling - relaxed.Bound) / model.Problem.IntervalHours;
        foreach (var point in double.IsFinite(roomPerHour) ? relaxed.Points : [])
        {
            foreach (var (column, unit) in model.LayoutAt(point.Interval).Units.Index())
            {
                var curve = point.Curves[column];
                var term = point.UnitTerm(column);
                if ((!curve.IsExact || term.Quadratic < 0)
                    && curve.RangeBelow(term, curve.Least(term, countsCosts: true).Value + roomPerHour) is var range
                    && range.WidthMw < 0.9 * curve.Range.WidthMw)
                {
                    yield return new Narrowing(point.Interval, unit, range);
                }
            }
        }
    }

    /// <summary>At the output if its own arc is what falls short of the cost, and else at the nearest edge that the hull bridges.</summary>
    private static BranchingPoint SplitHull(int interval, int unit, UnitCurve curve, double outputMw, double cost)
    {
        var arcs = curve.Arcs.ToArray();
        var onArc = Array.Find(arcs, arc => outputMw <= arc.ToMw).At(outputMw);
        var edge = Enumerable.Range(1, arcs.Length - 1)
            .Where(k => !arcs[k - 1].BendsUpInto(arcs[k]))
            .DefaultIfEmpty()
            .MinBy(k => Math.Abs(arcs[k].FromMw - outputMw));
        if (edge == 0 || cost - onArc > onArc - curve.HullAt(outputMw))
        {
            return SplitAt(interval, unit, curve.Range, outputMw, outputMw);
        }

        // A shared edge goes to the cheaper side alone, or its cost would drag down the other side's hull.
        var belowMw = arcs[edge - 1].ToMw;
        var aboveMw = arcs[edge].FromMw;
        var left = arcs[edge - 1].At(arcs[edge - 1].ToMw);
        var right = arcs[edge].StartCost;
        if (belowMw == aboveMw && !Tolerance.AreSameCost(left, right))
        {
            if (left < right)
            {
                aboveMw = Math.BitIncrement(aboveMw);
            }
            else
            {
                belowMw = Math.BitDecrement(belowMw);
            }
        }

        return new BranchingPoint(interval, unit, belowMw, aboveMw, outputMw <= belowMw);
    }

    private static BranchingPoint SplitAt(int interval, int unit, MwRange range, double atMw, double outputMw)
    {
        atMw = Math.Clamp(atMw, range.LowMw + 0.02 * range.WidthMw, range.HighMw - 0.02 * range.WidthMw);
        return new BranchingPoint(
            interval, unit, atMw, atMw, outputMw == atMw ? atMw - range.LowMw < range.HighMw - atMw : outputMw < atMw);
    }

    private BranchingPoint? HalveWidestCurved(Goal goal, Domain domain) => Enumerable.Range(goal.First, goal.Count)
        .SelectMany(t => domain[t].Select((range, setpoint) => (Interval: t, Setpoint: setpoint, Range: range)))
        .Where(column => model.IsCurved[column.Setpoint] && column.Range.WidthMw > Tolerance.Violation)
        .OrderByDescending(column => column.Range.WidthMw)
        .Select(column => (BranchingPoint?)SplitAt(
            column.Interval, column.Setpoint, column.Range, column.Range.LowMw + column.Range.WidthMw / 2, 0))
        .FirstOrDefault();
}
