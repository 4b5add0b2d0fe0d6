using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Curves;

/// <summary>
/// Convex arcs for a unit's cost: from below on a whole range, for bounds, or true near one output, for schedules and prices.
/// </summary>
internal static class CostEstimates
{
    /// <summary>A piece with more whole arches of ripple than this is estimated by its parabola alone.</summary>
    private const int MostArches = 48;

    /// <summary>In radians. On a narrower range the ripple is all but its chord, and its bulge would be rounding.</summary>
    private const double NarrowestBulge = 1e-4;

    /// <param name="allowed">Closed ranges in rising order.</param>
    public static UnitCurve Below(CostPiece[] pieces, ReadOnlySpan<MwRange> allowed)
    {
        List<Arc> arcs = new(pieces.Length);
        var areTrue = true;
        foreach (var range in allowed)
        {
            for (var k = 0; k < pieces.Length; k++)
            {
                if (CostPiece.PartWithin(pieces, k, range) is var (fromMw, toMw))
                {
                    areTrue &= fromMw == toMw || pieces[k].IsConvex;
                    AddArcsBelow(arcs, pieces[k], fromMw, toMw);
                }
            }
        }

        return new UnitCurve(WithoutIdlePoints(arcs), areTrue);
    }

    /// <summary>The widest convex part around an output in an allowed range. It has the true cost and slopes at that output.</summary>
    public static UnitCurve Near(CostPiece[] pieces, MwRange allowed, double outputMw)
    {
        // An output within the checker's tolerance of a cheaper fuel is charged for that fuel, so that is the choice that it makes.
        outputMw = FuelEdges.Stretch(pieces, MwRange.Point(outputMw), Tolerance.AtLimit) is var stretched && stretched.LowMw < outputMw
            ? allowed.Clamp(stretched.LowMw)
            : allowed.Clamp(stretched.HighMw);
        List<Arc> all = [];
        foreach (var (piece, fromMw, toMw) in Clip(pieces, allowed))
        {
            if (piece.IsConvex || fromMw == toMw)
            {
                all.Add(Tangent(piece, fromMw, toMw, Math.Clamp(0, fromMw, toMw)));
            }
            else if (outputMw >= fromMw && outputMw <= toMw)
            {
                AddArcsNear(all, piece, fromMw, toMw, outputMw);
            }
        }

        var arcs = WithoutIdlePoints(all);
        var first = Enumerable.Range(0, arcs.Length).MinBy(k =>
            outputMw < arcs[k].FromMw || outputMw > arcs[k].ToMw ? double.PositiveInfinity : arcs[k].At(outputMw));
        var last = first;
        while (first > 0 && arcs[first - 1].BendsUpInto(arcs[first]))
        {
            first--;
        }

        while (last + 1 < arcs.Length && arcs[last].BendsUpInto(arcs[last + 1]))
        {
            last++;
        }

        return new UnitCurve(arcs[first..(last + 1)], Array.TrueForAll(pieces, piece => piece.IsConvex));
    }

    /// <summary>A cost with a charge on top.</summary>
    /// <param name="charge">About zero.</param>
    public static CostPiece[] Charged(CostPiece[] pieces, Parabola charge) => Array.ConvertAll(pieces, piece => piece with
    {
        Quadratic = piece.Quadratic + charge.Quadratic,
        Linear = piece.Linear + charge.Slope,
        Constant = piece.Constant + charge.Value,
    });

    private static IEnumerable<(CostPiece Piece, double FromMw, double ToMw)> Clip(CostPiece[] pieces, MwRange range)
    {
        for (var k = 0; k < pieces.Length; k++)
        {
            if (CostPiece.PartWithin(pieces, k, range) is var (fromMw, toMw))
            {
                yield return (pieces[k], fromMw, toMw);
            }
        }
    }

    private static void AddArcsBelow(List<Arc> arcs, CostPiece piece, double fromMw, double toMw)
    {
        var smooth = piece with { Amplitude = 0, Frequency = 0 };
        var arch = piece.HasRipple ? piece.ArchOf(fromMw + Tolerance.SamePoint) : 0;
        var lastArch = piece.HasRipple ? piece.ArchOf(toMw - Tolerance.SamePoint) : 0;
        for (; arch < lastArch; arch++)
        {
            arcs.Add(Chord(piece, fromMw, piece.ValvePoint(arch + 1)));
            fromMw = piece.ValvePoint(arch + 1);
            if (lastArch - arch > MostArches)
            {
                arcs.Add(Chord(smooth, fromMw, piece.ValvePoint(lastArch)));
                fromMw = piece.ValvePoint(lastArch);
                arch = lastArch;
            }
        }

        arcs.Add(Chord(piece, fromMw, toMw));
    }

    /// <summary>The arch that holds the output; both arches where it is on a valve point.</summary>
    private static void AddArcsNear(List<Arc> arcs, CostPiece piece, double fromMw, double toMw, double outputMw)
    {
        if (!piece.HasRipple)
        {
            arcs.Add(Tangent(piece, fromMw, toMw, outputMw));
            return;
        }

        var lower = piece.ArchOf(outputMw - 2 * Tolerance.SamePoint);
        var upper = piece.ArchOf(outputMw + 2 * Tolerance.SamePoint);
        var startMw = Math.Max(fromMw, piece.ValvePoint(lower));
        var endMw = Math.Min(toMw, piece.ValvePoint(upper + 1));
        if (lower == upper)
        {
            arcs.Add(Tangent(piece, startMw, endMw, outputMw, lower));
            return;
        }

        arcs.Add(Tangent(piece, startMw, outputMw, outputMw, lower));
        arcs.Add(Tangent(piece, outputMw, endMw, outputMw, upper));
    }

    /// <summary>A convex arc that meets the piece at both ends and is nowhere above it. No valve point may lie between them.</summary>
    private static Arc Chord(CostPiece piece, double fromMw, double toMw)
    {
        if (piece.IsConvex || fromMw == toMw)
        {
            return Tangent(piece, fromMw, toMw, Math.Clamp(0, fromMw, toMw));
        }

        var widthMw = toMw - fromMw;
        var start = piece.CostPerHour(fromMw);
        var quadratic = Math.Max(0, piece.Quadratic - Bulge(piece, fromMw, toMw));
        return new Arc(fromMw, toMw, new(fromMw, start, (piece.CostPerHour(toMw) - start) / widthMw - quadratic * widthMw, quadratic));
    }

    /// <summary>
    /// The greatest κ for which the ripple is at least its chord plus κ·(P − from)·(to − P). That ratio is a second divided
    /// difference of the sine, which is concave on an arch, so it is least at an end.
    /// </summary>
    private static double Bulge(CostPiece piece, double fromMw, double toMw)
    {
        var width = piece.Frequency * (toMw - fromMw);
        if (!piece.HasRipple || width < NarrowestBulge)
        {
            return 0;
        }

        var from = piece.Frequency * (fromMw - piece.ValvePoint(piece.ArchOf((fromMw + toMw) / 2)));
        var chord = (Math.Sin(from + width) - Math.Sin(from)) / width;
        var least = Math.Min(Math.Cos(from) - chord, chord - Math.Cos(from + width)) / width;
        return piece.Amplitude * piece.Frequency * piece.Frequency * Math.Max(0, least);
    }

    /// <summary>The piece's Taylor arc at an output. Where the piece bends down, the arc leaves that out, and so lies above it.</summary>
    private static Arc Tangent(CostPiece piece, double fromMw, double toMw, double atMw, double arch = 0)
    {
        var (sine, cosine) = piece.HasRipple ? Math.SinCos(piece.Frequency * (atMw - piece.ValvePoint(arch))) : (0, 0);
        var slope = 2 * piece.Quadratic * atMw + piece.Linear + piece.Amplitude * piece.Frequency * cosine;
        var curving = piece.Quadratic - piece.Amplitude * piece.Frequency * piece.Frequency * Math.Abs(sine) / 2;
        var quadratic = curving > 0 ? curving : Math.Max(0, piece.Quadratic);
        return new Arc(fromMw, toMw, new Parabola(atMw, piece.CostPerHour(atMw), slope, quadratic));
    }

    /// <summary>A single point counts only where it is cheaper than the arcs that share it.</summary>
    private static Arc[] WithoutIdlePoints(List<Arc> arcs)
    {
        for (var k = 1; k < arcs.Count; k++)
        {
            var before = arcs[k - 1];
            var after = arcs[k];
            var left = before.EndCost;
            var right = after.StartCost;
            var dropAfter = after.WidthMw == 0 && (right >= left || Tolerance.AreSameCost(left, right));
            var dropBefore = before.WidthMw == 0 && (left >= right || Tolerance.AreSameCost(left, right));
            if (before.ToMw == after.FromMw && (dropAfter || dropBefore))
            {
                arcs.RemoveAt(dropAfter ? k : k - 1);
                k = Math.Max(0, k - 2);
            }
        }

        return [.. arcs];
    }
}
