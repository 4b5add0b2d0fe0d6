using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Swarm.Space;

internal static class OutputRanges
{
    /// <summary>The residual at which a repair aims in a sum of this size, whose rounding alone may pass the usual aim.</summary>
    public static double AimFor(double totalMw) =>
        Math.Min(Tolerance.NearMiss / 2, Tolerance.SamePoint + Tolerance.SumRounding * Math.Abs(totalMw));

    /// <summary>The part of a range, between zones, that is nearest to an output.</summary>
    public static MwRange PartNearest(this MwRange range, double outputMw, MwRange[] zones)
    {
        foreach (var zone in zones)
        {
            // An end of the range may lie inside a zone by a near miss.
            if (zone.LowMw >= range.LowMw - Tolerance.NearMiss && zone.HighMw <= range.HighMw + Tolerance.NearMiss)
            {
                range = outputMw > (zone.LowMw + zone.HighMw) / 2
                    ? range with { LowMw = range.Clamp(zone.HighMw) }
                    : range with { HighMw = range.Clamp(zone.LowMw) };
            }
        }

        return range;
    }
}
