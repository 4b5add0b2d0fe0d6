namespace Dispatch.Core.Solvers.BranchAndBound.Knapsack;

/// <summary>
/// A straight stretch of a cost function. A function is an array of them in rising order that do not overlap. It is infinite in the
/// gaps between them, and takes the lower value where two meet.
/// </summary>
internal readonly record struct Line(double FromMw, double ToMw, double CostAtFrom, double Slope)
{
    public double CostAtTo => CostAt(ToMw);

    public static Line Through(double fromMw, double costAtFrom, double toMw, double costAtTo) =>
        new(fromMw, toMw, costAtFrom, (costAtTo - costAtFrom) / (toMw - fromMw));

    public double CostAt(double powerMw) => CostAtFrom + Slope * (powerMw - FromMw);

    /// <summary>Whether the next line goes on from this one's end, with no gap and no jump but for rounding.</summary>
    public bool Joins(in Line next, double rounding) => ToMw == next.FromMw && Math.Abs(CostAtTo - next.CostAtFrom) <= rounding;
}

/// <summary>A point at which a function's slope rises. It rises from or to infinity where the function begins, ends or jumps.</summary>
internal readonly record struct Corner(double PowerMw, double Cost, double SlopeBefore, double SlopeAfter)
{
    public static void FindAll(ReadOnlySpan<Line> function, double rounding, List<Corner> corners)
    {
        corners.Clear();
        var slopeBefore = double.NegativeInfinity;
        for (var k = 0; k < function.Length; k++)
        {
            ref readonly var line = ref function[k];
            if (slopeBefore <= line.Slope)
            {
                corners.Add(new Corner(line.FromMw, line.CostAtFrom, slopeBefore, line.Slope));
            }

            slopeBefore = line.Slope;
            if (k + 1 == function.Length || !line.Joins(function[k + 1], rounding))
            {
                corners.Add(new Corner(line.ToMw, line.CostAtTo, line.Slope, double.PositiveInfinity));
                slopeBefore = double.NegativeInfinity;
            }
        }
    }

    /// <summary>Whether trading power with the line saves nothing in either direction.</summary>
    public bool RestsOn(in Line line) => SlopeBefore <= line.Slope && line.Slope <= SlopeAfter;

    public Line Plus(in Line line) => new(line.FromMw + PowerMw, line.ToMw + PowerMw, line.CostAtFrom + Cost, line.Slope);
}
