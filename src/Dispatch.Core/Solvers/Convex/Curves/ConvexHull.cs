using Dispatch.Core.Solvers.Quadratic;

namespace Dispatch.Core.Solvers.Convex.Curves;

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
        var (reachedMw, reachedCost) = (arcs[0].FromMw, arcs[0].Value);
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
                hull.Add(new Segment(toMw - fromMw, arc.Slope + 2 * arc.Quadratic * (fromMw - arc.FromMw), arc.Quadratic));
            }

            (reachedMw, reachedCost) = (Math.Max(fromMw, toMw), arc.At(Math.Max(fromMw, toMw)));
        }

        return [.. hull];
    }

    /// <summary>The slope of the arcs' common tangent, by Newton's method within a bracket.</summary>
    private static double TakeoverPrice(Arc left, Arc right)
    {
        if (left.BendsUpInto(right))
        {
            return right.Slope;
        }

        var (below, above) = (double.NegativeInfinity, double.PositiveInfinity);
        var price = (right.At(right.ToMw) - left.Value) / (right.ToMw - left.FromMw);
        for (var step = 0; step < 100; step++)
        {
            var (leftMw, rightMw) = (left.CheapestAt(price), right.CheapestAt(price));
            var rise = right.At(rightMw) - left.At(leftMw);
            var chord = rise / (rightMw - leftMw);
            if (Math.Abs(chord - price) <= 1e-13 * (1 + Math.Abs(price)))
            {
                break;
            }

            (below, above) = rise > price * (rightMw - leftMw) ? (price, above) : (below, price);
            price = chord > below && chord < above ? chord
                : double.IsInfinity(above) ? price + 1 + Math.Abs(price)
                : double.IsInfinity(below) ? price - 1 - Math.Abs(price)
                : (below + above) / 2;
        }

        return price;
    }
}
