using Dispatch.Core.Model;

namespace Dispatch.Core.Solvers.Problem;

/// <summary>What holds for a unit in every interval.</summary>
/// <param name="RiseMw">The largest rise from one interval to the next; infinite without a ramp, as is the fall.</param>
/// <param name="PreviousMw">The output from which the first interval ramps, if it does.</param>
/// <param name="Zones">Forbidden insides in rising order. Those that overlap are merged; those that only touch are not.</param>
internal sealed record UnitData(string Id, int Bus, double RiseMw, double FallMw, double? PreviousMw, MwRange[] Zones)
{
    public static UnitData Of(Scenario scenario, int index)
    {
        var unit = scenario.Units[index];
        return new UnitData(
            unit.Id,
            scenario.BusOf(unit.Bus),
            unit.Ramp?.UpMwPerHour * scenario.IntervalHours ?? double.PositiveInfinity,
            unit.Ramp?.DownMwPerHour * scenario.IntervalHours ?? double.PositiveInfinity,
            scenario.PreviousMw(index),
            MergeZones(unit));
    }

    /// <summary>
    /// The closed ranges, some of them single points, that the zones leave of a closed range. Empty where they leave nothing.
    /// </summary>
    public MwRange[] OutsideZones(MwRange range)
    {
        List<MwRange> allowed = [];
        var fromMw = range.LowMw;
        foreach (var zone in Zones)
        {
            if (zone.HighMw <= fromMw || zone.LowMw >= range.HighMw)
            {
                continue;
            }

            if (zone.LowMw >= fromMw)
            {
                allowed.Add(new MwRange(fromMw, zone.LowMw));
            }

            fromMw = zone.HighMw;
        }

        return fromMw <= range.HighMw ? [.. allowed, new MwRange(fromMw, range.HighMw)] : [.. allowed];
    }

    private static MwRange[] MergeZones(Unit unit)
    {
        if (unit.ProhibitedZones is not { Count: > 0 } zones)
        {
            return [];
        }

        List<MwRange> merged = [];
        foreach (var zone in zones.Where(zone => zone.FromMw < zone.ToMw).OrderBy(zone => zone.FromMw))
        {
            if (merged.Count > 0 && zone.FromMw < merged[^1].HighMw)
            {
                merged[^1] = merged[^1] with { HighMw = Math.Max(merged[^1].HighMw, zone.ToMw) };
            }
            else
            {
                merged.Add(new MwRange(zone.FromMw, zone.ToMw));
            }
        }

        return [.. merged];
    }
}

/// <summary>
/// What holds for a unit in one interval. An offline unit has the range [0, 0] and a cost of zero; zones do not apply to it.
/// </summary>
/// <param name="MinMw">The least output before ramps and zones.</param>
/// <param name="MaxMw">The most output before ramps and zones, with availability and the limits of a start or stop applied.</param>
/// <param name="Cost">Shared between intervals with the same curve, so it may be cached by reference.</param>
internal readonly record struct UnitState(bool Online, double MinMw, double MaxMw, CostPiece[] Cost)
{
    public static UnitState Offline { get; } = new(false, 0, 0, [default]);

    /// <summary>At an edge that two pieces share, the cheaper applies.</summary>
    public double CostPerHour(double outputMw)
    {
        var k = 0;
        while (k + 1 < Cost.Length && outputMw > Cost[k].ToMw)
        {
            k++;
        }

        var cost = Cost[k].CostPerHour(outputMw);
        for (; k + 1 < Cost.Length && outputMw == Cost[k].ToMw; k++)
        {
            cost = Math.Min(cost, Cost[k + 1].CostPerHour(outputMw));
        }

        return cost;
    }
}
