using System.Runtime.CompilerServices;

namespace Dispatch.Core.Solvers.SingleBus.Knapsack;

/// <summary>The least that the units not yet added must lose in making up a total: their Lagrangian bound at a ladder of prices.</summary>
internal sealed class RestBound
{
    private const int Rungs = 24;

    private readonly double[] prices = new double[2 * Rungs + 1];

    /// <summary>[units added][price]: the bound where the units added make nothing.</summary>
    private readonly double[][] intercepts;

    private int rung = Rungs;

    /// <param name="units">In the order in which they are added.</param>
    public RestBound(LinearPiece[][] units, ReducedCosts costs, double allowance)
    {
        var spanMw = units.Sum(unit => unit[^1].ToMw - unit[0].FromMw);
        for (var k = 1; k <= Rungs; k++)
        {
            prices[Rungs + k] = Math.ScaleB(allowance / spanMw, k - 2);
            prices[Rungs - k] = -prices[Rungs + k];
        }

        intercepts = new double[units.Length + 1][];
        intercepts[^1] = Array.ConvertAll(prices, price => price * costs.TargetMw - 2 * Math.Abs(price) * costs.SlackMw);
        for (var i = units.Length - 1; i >= 0; i--)
        {
            intercepts[i] = [.. intercepts[i + 1]];
            for (var k = 0; k < prices.Length; k++)
            {
                var least = double.PositiveInfinity;
                foreach (var piece in units[i])
                {
                    least = Math.Min(least, LeastAlong(piece, prices[k]));
                }

                intercepts[i][k] += least;
            }
        }
    }

    /// <summary>On every schedule in which the units added so far are somewhere on the piece.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Through(in LinearPiece piece, int unitsAdded)
    {
        // The bound is concave in the price, and neighbouring pieces peak at about the same rung.
        var own = intercepts[unitsAdded];
        var best = own[rung] + LeastAlong(piece, prices[rung]);
        for (; rung > 0 && own[rung - 1] + LeastAlong(piece, prices[rung - 1]) is var bound && bound > best; rung--)
        {
            best = bound;
        }

        for (; rung < 2 * Rungs && own[rung + 1] + LeastAlong(piece, prices[rung + 1]) is var bound && bound > best; rung++)
        {
            best = bound;
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double LeastAlong(in LinearPiece piece, double price) =>
        piece.Slope >= price ? piece.CostAtFrom - price * piece.FromMw : piece.CostAtTo - price * piece.ToMw;
}
