using System.Diagnostics;
using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Schedules;

/// <summary>The best schedule so far, and the bound at which a box can no longer improve on it by more than the gap.</summary>
internal sealed class Incumbent(Fleet fleet, double relativeGap, SolveControl control)
{
    /// <summary>How long the last polish may go on after the search is told to stop.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(30);

    private readonly WorkingSchedule schedule = new(fleet);
    private double[]? bestMw;

    public bool Exists => bestMw is not null;

    public double Cost { get; private set; } = double.PositiveInfinity;

    public double Cutoff { get; private set; } = double.PositiveInfinity;

    /// <summary>The gap in money per hour at a cost, a little narrowed so that rounding cannot reopen it.</summary>
    public double AllowedGap(double cost) =>
        Math.Max(0.99 * relativeGap, Tolerance.SameCost / 2) * Math.Max(1 / fleet.Bus.Hours, Math.Abs(cost));

    /// <summary>Makes outputs allowed and balanced, if it can, and keeps them if they are the best so far.</summary>
    public void Offer(ReadOnlySpan<double> outputMw)
    {
        schedule.Load(outputMw);
        if (Balancing.TryBalance(schedule) && schedule.CostPerHour() < Cost)
        {
            Keep();
            if (fleet.Bus.Losses is not null)
            {
                OfferPolished(schedule.OutputMw);
            }
        }
    }

    /// <summary>Offers the local optimum near some outputs.</summary>
    /// <returns>That optimum, good until the next call, or null where no balance was found.</returns>
    public WorkingSchedule? OfferPolished(ReadOnlySpan<double> outputMw)
    {
        schedule.Load(outputMw);
        if (!Balancing.TryBalance(schedule) || !Polishing.TryPolish(schedule, () => control.ShouldStop))
        {
            return null;
        }

        if (schedule.CostPerHour() < Cost)
        {
            Keep();
        }

        return schedule;
    }

    /// <summary>The best schedule as a local optimum with its ties shared, which is what prices need. Null where there is none.</summary>
    public WorkingSchedule? Finish()
    {
        if (bestMw is null)
        {
            return null;
        }

        var start = Stopwatch.GetTimestamp();
        bool IsLate() => control.ShouldStop && Stopwatch.GetElapsedTime(start) > Grace;
        schedule.Load(bestMw);
        var isSound = Balancing.TryBalance(schedule) && Polishing.TryPolish(schedule, IsLate);
        if (isSound && TieSharing.Share(schedule))
        {
            isSound = Polishing.TryPolish(schedule, IsLate);
        }

        if (!isSound || schedule.CostPerHour() > Cost + Math.Max(AllowedGap(Cost) / 100, Tolerance.SameCost * Math.Abs(Cost)))
        {
            schedule.Load(bestMw);
        }

        return schedule;
    }

    /// <summary>
    /// For each unit, the most concavity from the estimate of losses under which its output in the incumbent is still its best response:
    /// what its own curvature offsets, and what its distance from the price pays for over its range.
    /// </summary>
    public double[] BearableCurvatures()
    {
        var curvatures = new double[fleet.Count];
        if (bestMw is null)
        {
            return curvatures;
        }

        schedule.Load(bestMw);
        var price = schedule.Price().PricePerMwh;
        for (var i = 0; i < curvatures.Length && Math.Abs(price) > Tolerance.SamePrice; i++)
        {
            var range = schedule.RangeOf(i);
            var widthMw = fleet.HighMw[i] - fleet.LowMw[i];
            var distance = double.MinNumber(schedule.PriceOf(i, Direction.Up) - price, price - schedule.PriceOf(i, Direction.Down));
            var isHeldAtLimit = distance > 0 && fleet[i] is [{ Ripple: null }];
            var paidFor = isHeldAtLimit ? distance * Math.Abs(schedule.Shares[i]) / widthMw : 0;
            curvatures[i] = Math.Max(0, range.Quadratic + paidFor) / Math.Abs(price);
        }

        return curvatures;
    }

    private void Keep()
    {
        bestMw = [.. schedule.OutputMw];
        Cost = schedule.CostPerHour();
        Cutoff = Cost - AllowedGap(Cost);
        control.ReportSchedule(new Schedule([bestMw]), Cost * fleet.Bus.Hours);
    }
}
