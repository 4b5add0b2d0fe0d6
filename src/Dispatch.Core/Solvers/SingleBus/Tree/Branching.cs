using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.SingleBus.Bounds;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Tree;

/// <summary>Two branches that together leave out no allowed output of their unit.</summary>
/// <param name="Likelier">The one that lies nearer to the relaxed output.</param>
internal readonly record struct Disjunction(BranchLimit Likelier, BranchLimit Other);

/// <summary>Chooses where to divide a box.</summary>
internal static class Branching
{
    /// <summary>The least part of a mixture's span that either branch takes.</summary>
    private const double LeastPart = 0.1;

    /// <summary>Between the ranges that a unit mixes, or else near its mean, where its cost then becomes exact.</summary>
    public static Disjunction? OfMixture(int unit, in Mixture mixture, Box box)
    {
        var ranges = box[unit];
        var downToMw = 0.0;
        var upFromMw = 0.0;
        var nearestMw = double.PositiveInfinity;
        for (var k = 1; k < ranges.Length; k++)
        {
            var endMw = ranges[k - 1].ToMw;
            var startMw = ranges[k].FromMw;
            var distanceMw = Math.Max(endMw - mixture.MeanMw, mixture.MeanMw - startMw);
            if (mixture.LowMw < startMw && mixture.HighMw > endMw && distanceMw < nearestMw)
            {
                downToMw = endMw;
                upFromMw = startMw;
                nearestMw = distanceMw;
            }
        }

        var spanMw = mixture.HighMw - mixture.LowMw;
        if (double.IsInfinity(nearestMw))
        {
            if (spanMw < Tolerance.SamePoint)
            {
                return null;
            }

            downToMw = upFromMw = Math.Clamp(mixture.MeanMw, mixture.LowMw + LeastPart * spanMw, mixture.HighMw - LeastPart * spanMw);
            if (downToMw == mixture.LowMw || downToMw == mixture.HighMw)
            {
                return null;
            }
        }

        var down = new BranchLimit(unit, Direction.Down, downToMw);
        var up = new BranchLimit(unit, Direction.Up, upFromMw);
        return mixture.MeanMw - mixture.LowMw < spanMw / 2 ? new Disjunction(down, up) : new Disjunction(up, down);
    }

    /// <summary>Halves the widest range, for a box whose bound is held down by the estimate of losses alone.</summary>
    public static Disjunction? OfWidest(Box box)
    {
        var widest = 0;
        for (var i = 1; i < box.LowMw.Length; i++)
        {
            widest = box.HighMw[i] - box.LowMw[i] > box.HighMw[widest] - box.LowMw[widest] ? i : widest;
        }

        var lowMw = box.LowMw[widest];
        var highMw = box.HighMw[widest];
        return OfMixture(widest, Mixture.Pure(lowMw, 0).With(Mixture.Pure(highMw, 0), 0.5), box);
    }
}
