using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Annealing.Search;

/// <summary>A cost curve as the search uses it: quick to evaluate, and with its corners listed.</summary>
internal sealed class SearchCurve
{
    private readonly CostPiece[] pieces;

    public SearchCurve(CostPiece[] pieces)
    {
        this.pieces = pieces;
        CornersMw = [.. pieces.SelectMany(CornersOf).Append(pieces[^1].ToMw).Distinct().Order()];
    }

    /// <summary>Valve points and the edges of pieces, in rising order. Ripple is concave between them, so optima gather there.</summary>
    public double[] CornersMw { get; }

    public double MeanSlopePerMwh =>
        CornersMw is [var lowMw, .., var highMw] ? (CostPerHour(highMw) - CostPerHour(lowMw)) / (highMw - lowMw) : 0;

    public ref readonly CostPiece PieceAt(double outputMw) => ref pieces[IndexAt(outputMw)];

    /// <summary>Good to 1e-9 of the ripple's amplitude. At an edge that two pieces share, the cheaper applies.</summary>
    public double CostPerHour(double outputMw)
    {
        var k = IndexAt(outputMw);
        var cost = Evaluate(pieces[k], outputMw);
        return k + 1 < pieces.Length && outputMw == pieces[k].ToMw ? Math.Min(cost, Evaluate(pieces[k + 1], outputMw)) : cost;
    }

    private int IndexAt(double outputMw)
    {
        var k = 0;
        while (k + 1 < pieces.Length && outputMw > pieces[k].ToMw)
        {
            k++;
        }

        return k;
    }

    private static double Evaluate(in CostPiece piece, double outputMw) =>
        (piece.Quadratic * outputMw + piece.Linear) * outputMw + piece.Constant
        + (piece.HasRipple ? piece.Amplitude * AbsSine(piece.Frequency * (outputMw - piece.RippleOriginMw)) : 0);

    /// <summary>Taylor's series at the distance from the nearest multiple of π. Math.Sin would take most of the search's time.</summary>
    private static double AbsSine(double radians)
    {
        var x = Math.Abs(radians - Math.PI * Math.Round(radians * (1 / Math.PI)));
        var x2 = x * x;
        var x4 = x * x * (x * x);
        var low = 1 - x2 * (1.0 / 6) + x4 * (1.0 / 120 - x2 * (1.0 / 5_040));
        var high = 1.0 / 362_880 - x2 * (1.0 / 39_916_800) + x4 * (1.0 / 6_227_020_800);
        return x * (low + x4 * x4 * high);
    }

    private static IEnumerable<double> CornersOf(CostPiece piece)
    {
        var valveCount = piece.HasRipple ? (int)Math.Max(0, piece.ArchOf(piece.ToMw)) : 0;
        return Enumerable.Range(1, valveCount).Select(k => piece.ValvePoint(k)).Prepend(piece.FromMw);
    }
}
