using Dispatch.Core.Solvers.Convex;
using Dispatch.Core.Solvers.Convex.Curves;
using Dispatch.Core.Solvers.Convex.Stretches;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.NonConvex;

/// <summary>A plant's range in one interval, parted into outputs up to BelowMw and outputs from AboveMw on.</summary>
/// <param name="DepthMw">How far the relaxed output is from the nearer part.</param>
internal readonly record struct Split(int Interval, int Plant, double BelowMw, double AboveMw, bool PrefersLower, double DepthMw = 0)
{
    public Narrowing Preferred => Side(PrefersLower);

    public Narrowing Other => Side(!PrefersLower);

    private Narrowing Side(bool lower) =>
        new(Interval, Plant, lower ? new MwRange(double.NegativeInfinity, BelowMw) : new MwRange(AboveMw, double.PositiveInfinity));
}

/// <summary>Chooses where to part a domain, and cuts off the outputs that its bound rules out.</summary>
internal sealed class Branching(DispatchModel model, UnitCosts costs)
{
    /// <summary>A range is not parted below this width, nor for a gap below this many money per hour.</summary>
    private const double Negligible = 1e-8;

    /// <summary>The outputs that lie in a zone, and the stores that charge and discharge at once.</summary>
    public static IEnumerable<Split> Breaches(DispatchModel model, RelaxedPoint relaxed)
    {
        foreach (var point in relaxed.Points.Where(point => !point.IsAllowed))
        {
            var layout = model.LayoutAt(point.Interval);
            foreach (var (column, unit) in layout.Units.Index())
            {
                if (point.Curves[column].GapAround(point.Values[column]) is var (belowMw, aboveMw))
                {
                    var (downMw, upMw) = (point.Values[column] - belowMw, aboveMw - point.Values[column]);
                    yield return new Split(point.Interval, unit, belowMw, aboveMw, downMw <= upMw, Math.Min(downMw, upMw));
                }
            }

            foreach (var (s, store) in model.Scenario.Stores.Index())
            {
                var (outMw, inMw) = (point.Values[layout.DischargeColumn(s)], point.Values[layout.ChargeColumn(s)]);
                if (StorageRows.Wastes(store, outMw, inMw))
                {
                    yield return new Split(point.Interval, model.Problem.Units.Length + s, 0, 0, inMw >= outMw, Math.Min(outMw, inMw));
                }
            }
        }
    }

    /// <returns>Null where no split could raise the bound.</returns>
    public Split? Choose(RelaxedPoint relaxed, Goal goal, Domain domain)
    {
        if (Breaches(model, relaxed).OrderByDescending(split => split.DepthMw).Cast<Split?>().FirstOrDefault() is { } breach)
        {
            return breach;
        }

        var countsCosts = double.IsFinite(relaxed.Bound);
        var (widestGap, chosen) = (Negligible, (Split?)null);
        foreach (var point in relaxed.Points)
        {
            foreach (var (column, unit) in model.LayoutAt(point.Interval).Units.Index())
            {
                var (curve, tilt, outputMw) = (point.Curves[column], point.Tilts[column], point.Values[column]);
                if (curve.Range.WidthMw <= Negligible || (curve.IsExact && tilt.Quadratic >= 0))
                {
                    continue;
                }

                // This unit's part of the gap between the point's cost and the Lagrangian.
                var (least, leastAtMw) = countsCosts ? curve.Least(tilt) : tilt.Least(curve.Range);
                var cost = countsCosts ? costs.CostPerHour(point.Interval, unit, outputMw) : 0;
                if (cost + tilt.At(outputMw) - least is var gap && gap > widestGap)
                {
                    var blamesHull = countsCosts && cost - curve.HullAt(outputMw) > gap / 2;
                    widestGap = gap;
                    chosen = blamesHull
                        ? SplitHull(point.Interval, unit, curve, outputMw, cost)
                        : SplitAt(point.Interval, unit, curve.Range, (outputMw + leastAtMw) / 2, outputMw);
                }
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
                var (curve, tilt) = (point.Curves[column], point.Tilts[column]);
                if ((!curve.IsExact || tilt.Quadratic < 0)
                    && curve.RangeBelow(tilt, curve.Least(tilt).Value + roomPerHour) is var range
                    && range.WidthMw < 0.9 * curve.Range.WidthMw)
                {
                    yield return new Narrowing(point.Interval, unit, range);
                }
            }
        }
    }

    /// <summary>At the output if its own arc is what falls short of the cost, and else at the nearest edge that the hull bridges.</summary>
    private static Split SplitHull(int interval, int unit, UnitCurve curve, double outputMw, double cost)
    {
        var arcs = curve.Arcs;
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
        var (belowMw, aboveMw, left, right) =
            (arcs[edge - 1].ToMw, arcs[edge].FromMw, arcs[edge - 1].At(arcs[edge - 1].ToMw), arcs[edge].Value);
        if (belowMw == aboveMw && !Arc.IsSameCost(left, right))
        {
            (belowMw, aboveMw) = left < right ? (belowMw, Math.BitIncrement(aboveMw)) : (Math.BitDecrement(belowMw), aboveMw);
        }

        return new Split(interval, unit, belowMw, aboveMw, outputMw <= belowMw);
    }

    private static Split SplitAt(int interval, int unit, MwRange range, double atMw, double outputMw)
    {
        atMw = Math.Clamp(atMw, range.LowMw + 0.02 * range.WidthMw, range.HighMw - 0.02 * range.WidthMw);
        return new Split(interval, unit, atMw, atMw, outputMw == atMw ? atMw - range.LowMw < range.HighMw - atMw : outputMw < atMw);
    }

    private Split? HalveWidestCurved(Goal goal, Domain domain) => Enumerable.Range(goal.First, goal.Count)
        .SelectMany(t => model.LayoutAt(t).Units.Select(unit => (Interval: t, Unit: unit, Range: domain[t][unit])))
        .Where(column => model.IsCurved[column.Unit] && column.Range.WidthMw > Negligible)
        .OrderByDescending(column => column.Range.WidthMw)
        .Select(column => (Split?)SplitAt(column.Interval, column.Unit, column.Range, column.Range.LowMw + column.Range.WidthMw / 2, 0))
        .FirstOrDefault();
}
