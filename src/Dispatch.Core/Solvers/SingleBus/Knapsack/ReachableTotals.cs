using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Knapsack;

/// <summary>The totals that some of the units can make at any cost, as ranges in rising order.</summary>
internal sealed class ReachableTotals(Fleet fleet)
{
    private const int MaxSums = 100_000;

    private List<MwRange> totals = [default];

    public int RangeCount => totals.Count;

    /// <summary>False where the ranges would be too many.</summary>
    public bool TryAdd(int unit)
    {
        var own = Union([.. fleet[unit].ToArray().Select(segment => new MwRange(segment.FromMw, segment.ToMw))]);
        if ((long)own.Count * totals.Count > MaxSums)
        {
            return false;
        }

        var sums = own.SelectMany(_ => totals, (range, total) => new MwRange(total.LowMw + range.LowMw, total.HighMw + range.HighMw));
        totals = Union([.. sums]);
        return true;
    }

    /// <summary>Null where the totals meet demand.</summary>
    public Misses? MissesOfDemand()
    {
        var demandMw = fleet.Bus.DemandMw;
        var misses = totals.Aggregate(
            Misses.None, (nearest, total) => nearest.With(Math.Clamp(demandMw, total.LowMw, total.HighMw) - demandMw));
        return misses.NearestMw > Tolerance.NearMiss + fleet.RoundingMw ? misses : null;
    }

    private static List<MwRange> Union(MwRange[] ranges)
    {
        Array.Sort(Array.ConvertAll(ranges, range => range.LowMw), ranges);
        List<MwRange> union = [];
        foreach (var range in ranges)
        {
            if (union.Count > 0 && range.LowMw <= union[^1].HighMw + Tolerance.SamePoint)
            {
                union[^1] = union[^1] with { HighMw = Math.Max(union[^1].HighMw, range.HighMw) };
            }
            else
            {
                union.Add(range);
            }
        }

        return union;
    }
}
