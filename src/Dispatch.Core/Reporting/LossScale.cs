using Dispatch.Core.Checking;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;

namespace Dispatch.Core.Reporting;

/// <summary>Warns of losses so large that their coefficients are probably on another base than the request says.</summary>
internal static class LossScale
{
    private const double SuspiciousShare = 0.15;

    /// <param name="intervals">Null where there is no schedule, which a wrong scale often causes. Losses are then estimated.</param>
    public static IEnumerable<Warning> Warnings(Scenario scenario, IReadOnlyList<IntervalResult>? intervals)
    {
        if (scenario.System.Losses is not { } losses)
        {
            yield break;
        }

        var (lossesMw, demandMw) = intervals is null
            ? EstimateAtPeak(scenario)
            : (intervals.Average(interval => interval.LossesMw), intervals.Average(interval => interval.DemandMw));
        if (demandMw > 0 && Math.Abs(lossesMw) > SuspiciousShare * demandMw)
        {
            yield return new Warning("lossScale", "/system/losses/baseMva",
                $"Losses come to about {100 * lossesMw / demandMw:0.#} % of demand, so their scale may be wrong. "
                + $"baseMva is {losses.BaseMva}: per-unit coefficients usually need 100, and coefficients per MW need 1.");
        }
    }

    /// <summary>With every online unit at the same fraction of its range.</summary>
    private static (double LossesMw, double DemandMw) EstimateAtPeak(Scenario scenario)
    {
        var (demandMw, t) = Enumerable.Range(0, scenario.IntervalCount).Max(interval => (scenario.BusDemandMw(interval).Sum(), interval));
        var ranges = Enumerable.Range(0, scenario.Units.Count)
            .Select(i => scenario.IsOnline(t, i) ? (MinMw: scenario.MinMw(t, i), MaxMw: scenario.MaxMw(t, i)) : default)
            .ToArray();
        var floorMw = ranges.Sum(range => range.MinMw);
        var ceilingMw = ranges.Sum(range => range.MaxMw);
        var fraction = ceilingMw > floorMw ? Math.Clamp((demandMw - floorMw) / (ceilingMw - floorMw), 0, 1) : 0;
        var outputMw = Array.ConvertAll(ranges, range => range.MinMw + fraction * (range.MaxMw - range.MinMw));
        return (Curves.LossesMw(scenario.System.Losses, outputMw), demandMw);
    }
}
