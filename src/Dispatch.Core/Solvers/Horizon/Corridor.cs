using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Horizon;

/// <summary>
/// The outputs that one unit can take in each interval on some path through the whole horizon, given its limits, zones and ramps.
/// They are closed ranges in rising order.
/// </summary>
internal sealed class Corridor
{
    /// <summary>Ranges that miss each other by no more than rounding still meet.</summary>
    private const double RoundingMw = 1e-7;

    private Corridor(MwRange[][] allowed, double[] riseMw, double[] fallMw) => (Allowed, RiseMw, FallMw) = (allowed, riseMw, fallMw);

    /// <summary>By interval; never empty.</summary>
    public MwRange[][] Allowed { get; }

    /// <summary>The largest rise into each interval from the one before; infinite where no ramp ties them, as is the fall.</summary>
    public double[] RiseMw { get; }

    public double[] FallMw { get; }

    /// <returns>Null where the unit has no path at all.</returns>
    public static Corridor? Of(DispatchProblem problem, int unit)
    {
        var (data, count) = (problem.Units[unit], problem.IntervalCount);
        var (allowed, riseMw, fallMw) = (new MwRange[count][], new double[count], new double[count]);
        MwRange[] before = [new(data.PreviousMw ?? 0, data.PreviousMw ?? 0)];
        for (var t = 0; t < count; t++)
        {
            var state = problem.States[t][unit];
            var limits = new MwRange(state.MinMw, state.MaxMw);
            (riseMw[t], fallMw[t]) = problem.IsRamped(t, unit)
                ? (data.RiseMw, data.FallMw)
                : (double.PositiveInfinity, double.PositiveInfinity);
            before = allowed[t] = WithinReach(state.Online ? data.OutsideZones(limits) : [limits], before, fallMw[t], riseMw[t]);
        }

        for (var t = count - 2; t >= 0; t--)
        {
            allowed[t] = WithinReach(allowed[t], allowed[t + 1], riseMw[t + 1], fallMw[t + 1]);
        }

        return allowed[0].Length > 0 ? new Corridor(allowed, riseMw, fallMw) : null;
    }

    /// <summary>No limit and no ramp.</summary>
    public static Corridor Unbounded(int intervalCount, double extentMw)
    {
        double[] unlimited = [.. Enumerable.Repeat(double.PositiveInfinity, intervalCount)];
        return new Corridor([.. Enumerable.Repeat<MwRange[]>([new(-extentMw, extentMw)], intervalCount)], unlimited, unlimited);
    }

    /// <summary>The least range that holds all that is allowed.</summary>
    public MwRange Hull(int t) => new(Allowed[t][0].LowMw, Allowed[t][^1].HighMw);

    /// <summary>A path that keeps, interval by interval, as near to the target as it can.</summary>
    public double[] Follow(Func<int, double> targetMw)
    {
        var pathMw = new double[Allowed.Length];
        for (var t = 0; t < pathMw.Length; t++)
        {
            var wantedMw = t == 0 ? targetMw(t) : Math.Clamp(targetMw(t), pathMw[t - 1] - FallMw[t], pathMw[t - 1] + RiseMw[t]);
            var choices = t == 0 ? Allowed[t] : WithinReach(Allowed[t], [new(pathMw[t - 1], pathMw[t - 1])], FallMw[t], RiseMw[t]);
            pathMw[t] = (choices.Length > 0 ? choices : Allowed[t])
                .Select(range => Math.Clamp(wantedMw, range.LowMw, range.HighMw))
                .MinBy(mw => Math.Abs(mw - wantedMw));
        }

        return pathMw;
    }

    /// <summary>The part of the ranges that lies at most so far below or above some point of the origins.</summary>
    private static MwRange[] WithinReach(MwRange[] ranges, MwRange[] origins, double belowMw, double aboveMw)
    {
        List<MwRange> reached = [];
        foreach (var range in ranges)
        {
            foreach (var origin in origins)
            {
                var (fromMw, toMw) = (origin.LowMw - belowMw, origin.HighMw + aboveMw);
                if (fromMw > range.HighMw + RoundingMw || toMw < range.LowMw - RoundingMw)
                {
                    continue;
                }

                var part = new MwRange(Math.Clamp(fromMw, range.LowMw, range.HighMw), Math.Clamp(toMw, range.LowMw, range.HighMw));
                if (reached.Count > 0 && part.LowMw <= reached[^1].HighMw)
                {
                    reached[^1] = reached[^1] with { HighMw = part.HighMw };
                }
                else
                {
                    reached.Add(part);
                }
            }
        }

        return [.. reached];
    }
}
