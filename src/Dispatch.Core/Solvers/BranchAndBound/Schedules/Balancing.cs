using Dispatch.Core.Solvers.BranchAndBound.Curves;

namespace Dispatch.Core.Solvers.BranchAndBound.Schedules;

/// <summary>Makes a schedule meet demand.</summary>
internal static class Balancing
{
    /// <summary>Whether it now does.</summary>
    public static bool TryBalance(WorkingSchedule schedule)
    {
        if (Math.Abs(schedule.ShortfallMw) > BusProblem.SlackMw && !TryCheapestUnit(schedule))
        {
            Spread(schedule, movesOffKinks: true);
        }

        // What is within the slack goes only to a unit that is between kinks, so that the others stay exactly on theirs.
        Spread(schedule, movesOffKinks: false);
        return Math.Abs(schedule.ShortfallMw) <= BusProblem.SlackMw;
    }

    /// <summary>Gives the whole shortfall to the unit that takes it most cheaply, across zones and fuels if need be.</summary>
    private static bool TryCheapestUnit(WorkingSchedule schedule)
    {
        var (best, leastRise) = ((Unit: -1, Segment: 0, OutputMw: 0.0), double.PositiveInfinity);
        for (var i = 0; i < schedule.OutputMw.Length; i++)
        {
            var outputMw = BalancingOutputMw(schedule, i);
            var own = schedule.Fleet[i];
            var k = Fleet.Nearest(own, outputMw, 0);
            if (own[k].Contains(outputMw)
                && own[k].Cost(outputMw) - schedule.SegmentOf(i).Cost(schedule.OutputMw[i]) is var rise && rise < leastRise)
            {
                (best, leastRise) = ((i, k, outputMw), rise);
            }
        }

        if (best.Unit >= 0)
        {
            schedule.Move(best.Unit, best.Segment, best.OutputMw);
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
                && schedule.StretchAhead(i, direction) is { } stretch)
            {
                var outputMw = schedule.Fleet[i][stretch.Segment].Clamp(wantedMw);
                schedule.Move(i, stretch.Segment, outputMw);
                if ((wantedMw - outputMw) * (int)direction <= 0)
                {
                    break;
                }
            }
        }
    }

    private static bool IsOnKink(WorkingSchedule schedule, int unit)
    {
        var (segment, outputMw) = (schedule.SegmentOf(unit), schedule.OutputMw[unit]);
        return segment.Snap(Math.BitIncrement(outputMw), schedule.SnapMw) != Math.BitIncrement(outputMw) || outputMw <= segment.FromMw;
    }

    private static double BalancingOutputMw(WorkingSchedule schedule, int unit) =>
        schedule.OutputMw[unit] + WorkingSchedule.MoveFor(schedule.ShortfallMw, schedule.Shares[unit], schedule.Coupling(unit, unit));
}
