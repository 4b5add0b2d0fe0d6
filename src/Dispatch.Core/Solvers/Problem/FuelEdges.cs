using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.Problem;

/// <summary>The edge of a cheaper fuel counts as reached by an output that falls short of it by a near miss.</summary>
internal static class FuelEdges
{
    /// <summary>
    /// The pieces with such edges moved to the ends of the allowed ranges, so that the fuel can be had with every limit kept exactly.
    /// </summary>
    /// <returns>The same array where no edge moves.</returns>
    public static CostPiece[] MovedTo(CostPiece[] pieces, ReadOnlySpan<MwRange> allowed)
    {
        var moved = pieces;
        var next = 0;
        for (var k = 1; k < pieces.Length; k++)
        {
            var edgeMw = pieces[k].FromMw;
            while (next + 1 < allowed.Length && allowed[next].HighMw < edgeMw - Tolerance.AtLimit)
            {
                next++;
            }

            var endMw = allowed[next].Clamp(edgeMw);
            if (IsNearCheaperFuel(pieces, k, endMw, Tolerance.AtLimit) && endMw >= moved[k - 1].FromMw && endMw <= pieces[k].ToMw)
            {
                moved = moved == pieces ? [.. pieces] : moved;
                moved[k - 1] = moved[k - 1] with { ToMw = endMw };
                moved[k] = moved[k] with { FromMw = endMw };
            }
        }

        return moved;
    }

    /// <summary>The range with its ends stretched to such edges, where they are so near.</summary>
    public static MwRange Stretch(CostPiece[] pieces, MwRange range, double nearMw)
    {
        for (var k = 1; k < pieces.Length && pieces[k].IsFuel; k++)
        {
            var edgeMw = pieces[k].FromMw;
            if (IsNearCheaperFuel(pieces, k, range.Clamp(edgeMw), nearMw))
            {
                range = new MwRange(Math.Min(range.LowMw, edgeMw), Math.Max(range.HighMw, edgeMw));
            }
        }

        return range;
    }

    /// <summary>Whether the range falls short of such an edge by a little more than a near miss.</summary>
    public static bool AreNarrowlyMissed(CostPiece[] pieces, MwRange range) =>
        pieces.Skip(1).Any(piece => -range.DepthOf(piece.FromMw) is > Tolerance.NearMiss and <= Tolerance.NarrowMiss);

    /// <summary>Whether an output lies just beside the edge at which piece k begins, on the dearer side.</summary>
    private static bool IsNearCheaperFuel(CostPiece[] pieces, int k, double outputMw, double nearMw)
    {
        var edgeMw = pieces[k].FromMw;
        return outputMw != edgeMw && outputMw >= edgeMw - nearMw && outputMw <= edgeMw + nearMw
            && pieces[k - 1].JumpTo(pieces[k]) * (outputMw - edgeMw) > 0;
    }
}
