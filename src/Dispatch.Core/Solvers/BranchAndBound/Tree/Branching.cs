using Dispatch.Core.Solvers.BranchAndBound.Bounds;
using Dispatch.Core.Solvers.BranchAndBound.Curves;

namespace Dispatch.Core.Solvers.BranchAndBound.Tree;

/// <summary>Two branches that together leave out no allowed output of their unit.</summary>
/// <param name="Likelier">The one that lies nearer to the relaxed output.</param>
internal readonly record struct Split(Branch Likelier, Branch Other);

/// <summary>Chooses where to divide a box.</summary>
internal static class Branching
{
    /// <summary>A range this narrow is a point.</summary>
    private const double LeastWidthMw = 1e-9;

    /// <summary>The least part of a mixture's span that either branch takes.</summary>
    private const double LeastPart = 0.1;

    /// <summary>Between the segments that a unit mixes, or else near its mean, where its cost then becomes exact.</summary>
    public static Split? OfMixture(int unit, in Mixture mixture, Box box)
    {
        var segments = box[unit];
        var (downToMw, upFromMw, nearestMw) = (0.0, 0.0, double.PositiveInfinity);
        for (var k = 1; k < segments.Length; k++)
        {
            var (endMw, startMw) = (segments[k - 1].ToMw, segments[k].FromMw);
            var distanceMw = Math.Max(endMw - mixture.MeanMw, mixture.MeanMw - startMw);
            if (mixture.LowMw < startMw && mixture.HighMw > endMw && distanceMw < nearestMw)
            {
                (downToMw, upFromMw, nearestMw) = (endMw, startMw, distanceMw);
            }
        }

        var spanMw = mixture.HighMw - mixture.LowMw;
        if (double.IsInfinity(nearestMw))
        {
            if (spanMw < LeastWidthMw)
            {
                return null;
            }

            downToMw = upFromMw = Math.Clamp(mixture.MeanMw, mixture.LowMw + LeastPart * spanMw, mixture.HighMw - LeastPart * spanMw);
            if (downToMw == mixture.LowMw || downToMw == mixture.HighMw)
            {
                return null;
            }
        }

        var (down, up) = (new Branch(unit, Direction.Down, downToMw), new Branch(unit, Direction.Up, upFromMw));
        return mixture.MeanMw - mixture.LowMw < spanMw / 2 ? new Split(down, up) : new Split(up, down);
    }

    /// <summary>Halves the widest range, for a box whose bound is held down by the estimate of losses alone.</summary>
    public static Split? OfWidest(Box box)
    {
        var widest = 0;
        for (var i = 1; i < box.LowMw.Length; i++)
        {
            widest = box.HighMw[i] - box.LowMw[i] > box.HighMw[widest] - box.LowMw[widest] ? i : widest;
        }

        var (lowMw, highMw) = (box.LowMw[widest], box.HighMw[widest]);
        return OfMixture(widest, Mixture.Pure(lowMw, 0).With(Mixture.Pure(highMw, 0), 0.5), box);
    }
}
