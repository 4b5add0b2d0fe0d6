using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Quadratic;

namespace Dispatch.Core.Solvers.General.Curves;

/// <summary>The lower convex hull of convex arcs. Each arc on it is the cheapest for a range of prices, and tangents join them.</summary>
internal static class ConvexHull
{
    public static Segment[] Of(Arc[] arcs)
    {
        List<(Arc Arc, double FromPrice)> touching = [(arcs[0], double.NegativeInfinity)];
        foreach (var arc in arcs.AsSpan(1))
        {
            var price = TakeoverPrice(touching[^1].Arc, arc);
            while (touching.Count > 1 && price < touching[^1].FromPrice)
            {
                touching.RemoveAt(touching.Count - 1);
                price = TakeoverPrice(touching[^1].Arc, arc);
            }

            touching.Add((arc, price));
        }

        List<Segment> hull = [];
        var reachedMw = arcs[0].FromMw;
        var reachedCost = arcs[0].StartCost;
        for (var k = 0; k < touching.Count; k++)
        {
            var arc = touching[k].Arc;
            var fromMw = arc.CheapestAt(touching[k].FromPrice);
            var toMw = k + 1 == touching.Count || touching[k + 1].FromPrice >= arc.EndSlope
                ? arc.ToMw
                : arc.CheapestAt(touching[k + 1].FromPrice);
            if (fromMw > reachedMw)
            {
                hull.Add(new Segment(fromMw - reachedMw, (arc.At(fromMw) - reachedCost) / (fromMw - reachedMw)));
            }

            if (toMw > fromMw)
            {
                hull.Add(new Segment(toMw - fromMw, arc.Parabola.SlopeAt(fromMw), arc.Quadratic));
            }

            reachedMw = Math.Max(fromMw, toMw);
            reachedCost = arc.At(Math.Max(fromMw, toMw));
        }

        return [.. hull];
    }

    /// <summary>The slope of the arcs' common tangent, by Newton's method within a bracket.</summary>
    private static double TakeoverPrice(Arc left, Arc right)
    {
        if (left.BendsUpInto(right))
        {
            return right.StartSlope;
        }

        var below = double.NegativeInfinity;
        var above = double.PositiveInfinity;
        var price = (right.At(right.ToMw) - left.StartCost) / (right.ToMw - left.FromMw);
        for (var step = 0; step < 100; step++)
        {
            var leftMw = left.CheapestAt(price);
            var rightMw = right.CheapestAt(price);
            var rise = right.At(rightMw) - left.At(leftMw);
            var chord = rise / (rightMw - leftMw);
            if (Math.Abs(chord - price) <= 10 * Tolerance.SumRounding * (1 + Math.Abs(price)))
            {
                break;
            }

            if (rise > price * (rightMw - leftMw))
            {
                below = price;
            }
            else
            {
                above = price;
            }

            price = chord > below && chord < above ? chord
                : double.IsInfinity(above) ? price + 1 + Math.Abs(price)
                : double.IsInfinity(below) ? price - 1 - Math.Abs(price)
                : (below + above) / 2;
        }

        return price;
    }
}
