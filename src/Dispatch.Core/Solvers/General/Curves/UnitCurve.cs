using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Curves;

/// <summary>An estimate of a unit's cost on a range: convex arcs in rising order, with gaps at its zones, and their convex hull.</summary>
internal sealed class UnitCurve
{
    // A long horizon keeps a curve for every wind farm in every interval. Most have one arc, and need no arrays for the collector to move.
    private readonly Arc[]? arcs;
    private readonly Segment[]? hull;
    private readonly Arc onlyArc;
    private readonly Segment onlySegment;

    /// <param name="arcsAreTrue">Whether the arcs are the cost itself, and no estimate.</param>
    public UnitCurve(Arc[] arcs, bool arcsAreTrue)
    {
        var isConvex = true;
        for (var k = 1; k < arcs.Length; k++)
        {
            isConvex &= arcs[k - 1].BendsUpInto(arcs[k]);
        }

        IsExact = isConvex && arcsAreTrue;
        if (arcs is [var only])
        {
            (onlyArc, onlySegment) = (only, SegmentOf(only));
        }
        else
        {
            (this.arcs, hull) = (arcs, isConvex ? Array.ConvertAll(arcs, SegmentOf) : ConvexHull.Of(arcs));
        }
    }

    public ReadOnlySpan<Arc> Arcs => arcs ?? new ReadOnlySpan<Arc>(in onlyArc);

    /// <summary>From the first arc's start and value on.</summary>
    public ReadOnlySpan<Segment> Hull => hull ?? new ReadOnlySpan<Segment>(in onlySegment);

    /// <summary>Whether the hull is the cost itself.</summary>
    public bool IsExact { get; }

    /// <summary>Over the hull's segments.</summary>
    public double LeastQuadratic
    {
        get
        {
            var least = Hull.Length == 0 ? 0 : double.PositiveInfinity;
            foreach (var segment in Hull)
            {
                least = Math.Min(least, segment.Quadratic);
            }

            return least;
        }
    }

    public MwRange Range => new(Arcs[0].FromMw, Arcs[^1].ToMw);

    public double HullAt(double outputMw)
    {
        var cost = Arcs[0].StartCost;
        var restMw = outputMw - Arcs[0].FromMw;
        foreach (var segment in Hull)
        {
            cost += segment.Cost(Math.Clamp(restMw, 0, segment.Width));
            restMw -= segment.Width;
        }

        return cost;
    }

    /// <summary>The gap between two arcs whose inside holds the output, if there is one.</summary>
    public MwRange? GapAround(double outputMw)
    {
        for (var k = 1; k < Arcs.Length && outputMw > Arcs[k - 1].ToMw; k++)
        {
            if (outputMw < Arcs[k].FromMw)
            {
                return new MwRange(Arcs[k - 1].ToMw, Arcs[k].FromMw);
            }
        }

        return null;
    }

    /// <summary>Puts an output that rounding has left beside the end of an arc exactly on it.</summary>
    public double Snap(double outputMw)
    {
        foreach (ref readonly var arc in Arcs)
        {
            if (outputMw <= arc.ToMw + Tolerance.SamePoint)
            {
                return Math.Abs(outputMw - arc.FromMw) <= Tolerance.SamePoint ? arc.FromMw
                    : outputMw >= arc.ToMw - Tolerance.SamePoint ? arc.ToMw
                    : Math.Max(outputMw, Arcs[0].FromMw);
            }
        }

        return Arcs[^1].ToMw;
    }

    /// <summary>The least of the arcs plus a term, and where it lies.</summary>
    /// <param name="countsCosts">False for the least of the term alone on the whole range.</param>
    public (double Value, double AtMw) Least(Parabola term, bool countsCosts)
    {
        var least = (Value: double.PositiveInfinity, AtMw: 0.0);
        ReadOnlySpan<Arc> arcs = countsCosts ? Arcs : [new Arc(Range.LowMw, Range.HighMw, Parabola.ZeroAt(Range.Clamp(0)))];
        foreach (ref readonly var arc in arcs)
        {
            var sum = arc.Plus(term);
            var atMw = sum.CheapestAt(0);
            var value = sum.At(atMw);
            least = value < least.Value ? (value, atMw) : least;
        }

        return least;
    }

    /// <summary>A range that holds every output at which the arcs plus a term are at most the ceiling.</summary>
    public MwRange RangeBelow(Parabola term, double ceiling)
    {
        var lowMw = double.PositiveInfinity;
        var highMw = double.NegativeInfinity;
        foreach (var arc in Arcs)
        {
            var sum = arc.Plus(term);
            var bestMw = sum.CheapestAt(0);
            if (sum.At(bestMw) <= ceiling)
            {
                lowMw = Math.Min(lowMw, Crossing(sum, ceiling, bestMw, arc.FromMw));
                highMw = Crossing(sum, ceiling, bestMw, arc.ToMw);
            }
        }

        return lowMw <= highMw ? new MwRange(lowMw, highMw) : Range;
    }

    private static Segment SegmentOf(Arc arc) => new(arc.WidthMw, arc.StartSlope, arc.Quadratic);

    /// <summary>A point just past where the arc rises through the ceiling on the way out, or the outer end if it is below.</summary>
    private static double Crossing(Arc arc, double ceiling, double innerMw, double outerMw)
    {
        for (var halving = 0; halving < 12 && arc.At(outerMw) > ceiling; halving++)
        {
            var middleMw = (innerMw + outerMw) / 2;
            if (arc.At(middleMw) > ceiling)
            {
                outerMw = middleMw;
            }
            else
            {
                innerMw = middleMw;
            }
        }

        return outerMw;
    }
}
