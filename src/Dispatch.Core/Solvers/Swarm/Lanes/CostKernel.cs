using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Swarm.Lanes;

/// <summary>Cost curves for a block of particles.</summary>
internal static class CostKernel
{
    /// <summary>At an edge that two pieces share, the cheaper applies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector512<double> CostPerHour(CostPiece[] curve, Vector512<double> outputMw)
    {
        var cost = OfPiece(curve[0], outputMw);
        for (var k = 1; k < curve.Length; k++)
        {
            var (edgeMw, next) = (Lane.All(curve[k - 1].ToMw), OfPiece(curve[k], outputMw));
            var isCheaperAtEdge = Vector512.Equals(outputMw, edgeMw) & Vector512.LessThan(next, cost);
            cost = Vector512.ConditionalSelect(Vector512.GreaterThan(outputMw, edgeMw) | isCheaperAtEdge, next, cost);
        }

        return cost;
    }

    /// <summary>
    /// |sin(π·x)| within 1e-13, by Taylor's series about the nearest whole x. The runtime's own vector sine fuses multiplications where the
    /// processor can, so its last bits differ between machines.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> AbsSinPi(Vector512<double> halfTurns)
    {
        var angle = (halfTurns - Vector512.Round(halfTurns)) * Math.PI;
        var square = angle * angle;
        var series = square * (1 / 355687428096000.0) - Lane.All(1 / 1307674368000.0);
        series = series * square + Lane.All(1 / 6227020800.0);
        series = series * square - Lane.All(1 / 39916800.0);
        series = series * square + Lane.All(1 / 362880.0);
        series = series * square - Lane.All(1 / 5040.0);
        series = series * square + Lane.All(1 / 120.0);
        series = series * square - Lane.All(1 / 6.0);
        return Vector512.Abs(series * square * angle + angle);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> OfPiece(in CostPiece piece, Vector512<double> outputMw)
    {
        var smooth = (outputMw * piece.Quadratic + Lane.All(piece.Linear)) * outputMw + Lane.All(piece.Constant);
        return piece.HasRipple
            ? smooth + AbsSinPi((outputMw - Lane.All(piece.FromMw)) * (piece.Frequency * (1 / Math.PI))) * piece.Amplitude
            : smooth;
    }
}
