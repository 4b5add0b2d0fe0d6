using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.SingleBus.Bounds;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Schedules;

/// <summary>Brings a balanced schedule to a local optimum, at which every unit is either on a kink or at the one price.</summary>
internal static class Polishing
{
    /// <summary>Steps of local search for each unit, which only a badly conditioned loss matrix uses up.</summary>
    private const int StepsPerUnit = 400;

    /// <summary>Steps after which, without losses, the convex units are all moved at once.</summary>
    private const int StepsBeforeSettling = 24;

    private const int MaxRounds = 200;

    /// <returns>Whether the schedule is still balanced.</returns>
    public static bool TryPolish(WorkingSchedule schedule, Func<bool> shouldStop)
    {
        var hasLosses = schedule.Fleet.Bus.Losses is not null;
        for (var round = 1; round <= MaxRounds && !shouldStop() && !LocalSearch.IsSettled(schedule); round++)
        {
            var maxSteps = hasLosses ? StepsPerUnit * schedule.Fleet.Count : StepsBeforeSettling * round;
            var isDone = new LocalSearch(schedule).Run(maxSteps, shouldStop) || hasLosses || shouldStop();
            if (!isDone)
            {
                SettleConvexUnits(schedule);
            }

            // A unit that has come to the edge of a cheaper fuel changes to it on loading, and may then have further to go.
            var cost = schedule.CostPerHour();
            schedule.Load(schedule.OutputMw);
            var hasChangedFuel = schedule.CostPerHour() < cost - Tolerance.LeastGain * (1 + Math.Abs(cost));
            if (!Balancing.TryBalance(schedule))
            {
                return false;
            }

            if (isDone && !hasChangedFuel)
            {
                break;
            }
        }

        return true;
    }

    /// <summary>Gives all units on convex ranges one price, which steps between pairs would take long to do for thousands.</summary>
    private static void SettleConvexUnits(WorkingSchedule schedule)
    {
        var box = new Box(schedule.Fleet);
        for (var i = 0; i < schedule.Fleet.Count; i++)
        {
            var range = schedule.RangeOf(i);
            var outputMw = schedule.OutputMw[i];
            box.Hold(i, range.IsConvex ? range.FromMw : outputMw, range.IsConvex ? range.ToMw : outputMw);
        }

        var search = new PriceSearch(schedule.Fleet, box, null);
        search.Run(schedule.Price().PricePerMwh, double.PositiveInfinity);
        if (double.IsFinite(search.Bound))
        {
            var (below, above) = search.Bracket;
            var blend = search.Blend;
            schedule.Load([.. below.OutputMw.Zip(above.OutputMw, (lowMw, highMw) => lowMw + blend * (highMw - lowMw))]);
        }
    }
}
