using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Schedules;

/// <summary>Makes a schedule meet demand.</summary>
internal static class Balancing
{
    /// <summary>Whether it now does.</summary>
    public static bool TryBalance(WorkingSchedule schedule)
    {
        if (Math.Abs(schedule.ShortfallMw) > Tolerance.NearMiss && !TryCheapestUnit(schedule))
        {
            Spread(schedule, movesOffKinks: true);
        }

        // A small rest goes first to a unit that is between kinks, so that the others stay exactly on theirs. It is forgiven only if no
        // unit can take it.
        Spread(schedule, movesOffKinks: false);
        if (Math.Abs(schedule.ShortfallMw) > schedule.SnapMw)
        {
            Spread(schedule, movesOffKinks: true);
        }
        return Math.Abs(schedule.ShortfallMw) <= Tolerance.NearMiss;
    }

    /// <summary>Gives the whole shortfall to the unit that takes it most cheaply, across zones and fuels if need be.</summary>
    private static bool TryCheapestUnit(WorkingSchedule schedule)
    {
        var best = (Unit: -1, Index: 0, OutputMw: 0.0);
        var leastRise = double.PositiveInfinity;
        for (var i = 0; i < schedule.OutputMw.Length; i++)
        {
            var outputMw = BalancingOutputMw(schedule, i);
            var own = schedule.Fleet[i];
            var k = Fleet.Nearest(own, outputMw, 0);
            if (own[k].Contains(outputMw)
                && own[k].Cost(outputMw) - schedule.RangeOf(i).Cost(schedule.OutputMw[i]) is var rise && rise < leastRise)
            {
                best = (i, k, outputMw);
                leastRise = rise;
            }
        }

        if (best.Unit >= 0)
        {
            schedule.Move(best.Unit, best.Index, best.OutputMw);
        }

        return best.Unit >= 0;
    }

    /// <summary>Moves one unit after another as far as it helps, without a discrete choice.</summary>
    private static void Spread(WorkingSchedule schedule, bool movesOffKinks)
    {
        for (var i = 0; i < schedule.OutputMw.Length && Math.Abs(schedule.ShortfallMw) > schedule.Fleet.RoundingMw / 16; i++)
        {
            if (!movesOffKinks && IsOnKink(schedule, i))
            {
                continue;
            }

            var direction = schedule.Towards(i, schedule.ShortfallMw > 0 ? Direction.Up : Direction.Down);
            while (BalancingOutputMw(schedule, i) is var wantedMw && double.IsFinite(wantedMw)
                && schedule.SpanAhead(i, direction) is { } span)
            {
                var outputMw = schedule.Fleet[i][span.Index].Clamp(wantedMw);
                schedule.Move(i, span.Index, outputMw);
                if ((wantedMw - outputMw) * (int)direction <= 0)
                {
                    break;
                }
            }
        }
    }

    private static bool IsOnKink(WorkingSchedule schedule, int unit)
    {
        var range = schedule.RangeOf(unit);
        var outputMw = schedule.OutputMw[unit];
        return range.Snap(Math.BitIncrement(outputMw), schedule.SnapMw) != Math.BitIncrement(outputMw) || outputMw <= range.FromMw;
    }

    private static double BalancingOutputMw(WorkingSchedule schedule, int unit) =>
        schedule.OutputMw[unit] + WorkingSchedule.MoveFor(schedule.ShortfallMw, schedule.Shares[unit], schedule.Coupling(unit, unit));
}
