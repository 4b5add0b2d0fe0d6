using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Schedules;

/// <summary>The schedules that deliver the most and the least.</summary>
internal static class Extremes
{
    private const int MaxSweeps = 200;

    /// <summary>
    /// The most (up) or least (down) is at the units' ends, unless some unit's marginal losses pass 100 %. Then this is the better of two
    /// local extremes.
    /// </summary>
    public static WorkingSchedule Delivering(Fleet fleet, Direction delivery, SolveControl control)
    {
        var fromHigh = Climb(fleet, fleet.HighMw, delivery, control);
        var fromLow = Climb(fleet, fleet.LowMw, delivery, control);
        return (int)delivery * (fromHigh.ShortfallMw - fromLow.ShortfallMw) <= 0 ? fromHigh : fromLow;
    }

    private static WorkingSchedule Climb(Fleet fleet, double[] startMw, Direction delivery, SolveControl control)
    {
        var schedule = new WorkingSchedule(fleet);
        schedule.Load(startMw);
        var hasMoved = fleet.Bus.Losses is not null;
        for (var sweep = 0; hasMoved && sweep < MaxSweeps && (sweep == 0 || !control.ShouldStop); sweep++)
        {
            hasMoved = false;
            for (var i = 0; i < fleet.Count; i++)
            {
                hasMoved |= TryImprove(schedule, i, delivery);
            }
        }

        return schedule;
    }

    private static bool TryImprove(WorkingSchedule schedule, int unit, Direction delivery)
    {
        var own = schedule.Fleet[unit];
        var vertexMw = schedule.OutputMw[unit] + schedule.Shares[unit] / (2 * schedule.Coupling(unit, unit));
        var best = (Index: -1, OutputMw: 0.0);
        var mostGainedMw = schedule.SnapMw;
        for (var k = 0; k < own.Length; k++)
        {
            foreach (var outputMw in (ReadOnlySpan<double>)[own[k].FromMw, own[k].ToMw, own[k].Clamp(vertexMw)])
            {
                var gainedMw = (int)delivery * schedule.AddedMw(unit, outputMw - schedule.OutputMw[unit]);
                if (gainedMw > mostGainedMw)
                {
                    best = (k, outputMw);
                    mostGainedMw = gainedMw;
                }
            }
        }

        if (best.Index >= 0)
        {
            schedule.Move(unit, best.Index, best.OutputMw);
        }

        return best.Index >= 0;
    }
}
