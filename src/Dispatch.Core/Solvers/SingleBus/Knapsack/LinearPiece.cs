namespace Dispatch.Core.Solvers.SingleBus.Knapsack;

/// <summary>
/// A straight part of a cost function. A function is an array of them in rising order that do not overlap. It is infinite in the
/// gaps between them, and takes the lower value where two meet.
/// </summary>
internal readonly record struct LinearPiece(double FromMw, double ToMw, double CostAtFrom, double Slope)
{
    public double CostAtTo => CostAt(ToMw);

    public static LinearPiece Through(double fromMw, double costAtFrom, double toMw, double costAtTo) =>
        new(fromMw, toMw, costAtFrom, (costAtTo - costAtFrom) / (toMw - fromMw));

    public double CostAt(double powerMw) => CostAtFrom + Slope * (powerMw - FromMw);

    /// <summary>Whether the next piece goes on from this one's end, with no gap and no jump but for rounding.</summary>
    public bool Joins(in LinearPiece next, double rounding) => ToMw == next.FromMw && Math.Abs(CostAtTo - next.CostAtFrom) <= rounding;
}

/// <summary>A point at which a function's slope rises. It rises from or to infinity where the function begins, ends or jumps.</summary>
internal readonly record struct Corner(double PowerMw, double Cost, double SlopeBefore, double SlopeAfter)
{
    public static void FindAll(ReadOnlySpan<LinearPiece> function, double rounding, List<Corner> corners)
    {
        corners.Clear();
        var slopeBefore = double.NegativeInfinity;
        for (var k = 0; k < function.Length; k++)
        {
            ref readonly var piece = ref function[k];
            if (slopeBefore <= piece.Slope)
            {
                corners.Add(new Corner(piece.FromMw, piece.CostAtFrom, slopeBefore, piece.Slope));
            }

            slopeBefore = piece.Slope;
            if (k + 1 == function.Length || !piece.Joins(function[k + 1], rounding))
            {
                corners.Add(new Corner(piece.ToMw, piece.CostAtTo, piece.Slope, double.PositiveInfinity));
                slopeBefore = double.NegativeInfinity;
            }
        }
    }

    /// <summary>Whether trading power with the piece saves nothing in either direction.</summary>
    public bool RestsOn(in LinearPiece piece) => SlopeBefore <= piece.Slope && piece.Slope <= SlopeAfter;

    public LinearPiece Plus(in LinearPiece piece) =>
        new(piece.FromMw + PowerMw, piece.ToMw + PowerMw, piece.CostAtFrom + Cost, piece.Slope);
}
