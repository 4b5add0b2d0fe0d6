using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Annealing.Search;

/// <summary>One unit's <see cref="Reach"/> and ramps through time, laid out for the search's inner loop.</summary>
internal sealed class Corridor
{
    private Corridor(int intervalCount)
    {
        Allowed = new MwRange[intervalCount][];
        RiseMw = new double[intervalCount];
        FallMw = new double[intervalCount];
        Array.Fill(RiseMw, double.PositiveInfinity);
        Array.Fill(FallMw, double.PositiveInfinity);
    }

    /// <summary>By interval; never empty.</summary>
    public MwRange[][] Allowed { get; }

    /// <summary>The largest rise into each interval from the one before; infinite where no ramp ties them, as is the fall.</summary>
    public double[] RiseMw { get; }

    public double[] FallMw { get; }

    public static Corridor Of(DispatchProblem problem, Reach reach, int unit)
    {
        var corridor = new Corridor(problem.IntervalCount);
        for (var t = 0; t < problem.IntervalCount; t++)
        {
            var allowed = reach.Allowed(t, unit);
            corridor.Allowed[t] = t > 0 && allowed.SequenceEqual(corridor.Allowed[t - 1]) ? corridor.Allowed[t - 1] : [.. allowed];
            if (problem.IsRamped(t, unit))
            {
                corridor.RiseMw[t] = problem.Units[unit].RiseMw;
                corridor.FallMw[t] = problem.Units[unit].FallMw;
            }
        }

        return corridor;
    }

    /// <summary>No limit and no ramp.</summary>
    public static Corridor Unbounded(int intervalCount, double extentMw)
    {
        var corridor = new Corridor(intervalCount);
        Array.Fill(corridor.Allowed, [new MwRange(-extentMw, extentMw)]);
        return corridor;
    }

    /// <summary>The least range that holds all that is allowed.</summary>
    public MwRange Hull(int t) => new(Allowed[t][0].LowMw, Allowed[t][^1].HighMw);

    /// <summary>A path that keeps, interval by interval, as near to the target as it can.</summary>
    public double[] Follow(Func<int, double> targetMw)
    {
        var pathMw = new double[Allowed.Length];
        for (var t = 0; t < pathMw.Length; t++)
        {
            var byRamp = t == 0 ? MwRange.Everything : new MwRange(pathMw[t - 1] - FallMw[t], pathMw[t - 1] + RiseMw[t]);
            var wantedMw = byRamp.Clamp(targetMw(t));

            // The allowed output that passes the ramp least, which is by a near miss at most; of those, the nearest to the target.
            var best = (ExcessMw: double.PositiveInfinity, DistanceMw: 0.0, OutputMw: 0.0);
            foreach (var range in Allowed[t])
            {
                var outputMw = range.Clamp(wantedMw);
                var choice = (Math.Max(Tolerance.SamePoint, -byRamp.DepthOf(outputMw)), Math.Abs(outputMw - wantedMw), outputMw);
                best = choice.CompareTo(best) < 0 ? choice : best;
            }

            pathMw[t] = best.OutputMw;
        }

        return pathMw;
    }
}
