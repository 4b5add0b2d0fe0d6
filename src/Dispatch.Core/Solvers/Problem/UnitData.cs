using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.Problem;

/// <summary>What holds for a unit in every interval.</summary>
/// <param name="RiseMw">The largest rise from one interval to the next; infinite without a ramp, as is the fall.</param>
/// <param name="PreviousMw">The output from which the first interval ramps, if it does.</param>
/// <param name="Zones">Forbidden insides in rising order. Those that overlap are merged; those that only touch are not.</param>
internal sealed record UnitData(string Id, int Bus, double RiseMw, double FallMw, double? PreviousMw, MwRange[] Zones)
{
    /// <param name="marginMw">See <see cref="DispatchProblem.MarginMw"/>.</param>
    public static UnitData Of(Scenario scenario, int index, double marginMw)
    {
        var unit = scenario.Units[index];
        return new UnitData(
            unit.Id,
            scenario.BusOf(unit.Bus),
            unit.Ramp?.UpMwPerHour * scenario.IntervalHours + marginMw ?? double.PositiveInfinity,
            unit.Ramp?.DownMwPerHour * scenario.IntervalHours + marginMw ?? double.PositiveInfinity,
            scenario.PreviousMw(index),
            unit.ProhibitedZones is { Count: > 0 } zones ? Merge(zones, marginMw) : []);
    }

    /// <summary>Where its ramp lets it be in the interval after one in which it is somewhere in this range.</summary>
    public MwRange After(MwRange range) => new(Tolerance.DecimalSum(range.LowMw, -FallMw), Tolerance.DecimalSum(range.HighMw, RiseMw));

    /// <summary>Where it must have been in the interval before one in which it is somewhere in this range.</summary>
    public MwRange Before(MwRange range) => new(Tolerance.DecimalSum(range.LowMw, -RiseMw), Tolerance.DecimalSum(range.HighMw, FallMw));

    /// <summary>By how much a change from one interval to the next passes the ramp; negative where there is room.</summary>
    public double RampExcessMw(double changeMw) => Math.Max(changeMw - RiseMw, -changeMw - FallMw);

    /// <summary>The zone whose inside holds an output, if there is one.</summary>
    public MwRange? ZoneAround(double outputMw)
    {
        foreach (var zone in Zones)
        {
            if (outputMw > zone.LowMw && outputMw < zone.HighMw)
            {
                return zone;
            }
        }

        return null;
    }

    private static MwRange[] Merge(IReadOnlyList<ProhibitedZone> zones, double marginMw)
    {
        var ranges = new MwRange[zones.Count];
        for (var k = 0; k < ranges.Length; k++)
        {
            ranges[k] = new MwRange(zones[k].FromMw + marginMw, zones[k].ToMw - marginMw);
        }

        Array.Sort(ranges, (left, right) => left.LowMw.CompareTo(right.LowMw));
        var count = 0;
        foreach (var zone in ranges)
        {
            if (count > 0 && zone.LowMw < ranges[count - 1].HighMw)
            {
                ranges[count - 1] = ranges[count - 1] with { HighMw = Math.Max(ranges[count - 1].HighMw, zone.HighMw) };
            }
            else if (zone.WidthMw > 0)
            {
                ranges[count++] = zone;
            }
        }

        return count == ranges.Length ? ranges : ranges[..count];
    }
}
