using System.Diagnostics;
using Dispatch.Core.Model;
using Dispatch.Core.Solvers.BranchAndBound.Bounds;
using Dispatch.Core.Solvers.BranchAndBound.Curves;

namespace Dispatch.Core.Solvers.BranchAndBound.Schedules;

/// <summary>The best schedule so far, and the bound at which a box can no longer improve on it by more than the gap.</summary>
internal sealed class Incumbent(Fleet fleet, double relativeGap, SolveControl control)
{
    /// <summary>Rounding keeps a smaller gap from closing.</summary>
    private const double LeastGap = 5e-13;

    /// <summary>Steps of local search for each unit, which only a badly conditioned loss matrix uses up.</summary>
    private const int StepsPerUnit = 400;

    /// <summary>Steps after which, without losses, the convex units are all moved at once.</summary>
    private const int StepsBeforeSettling = 24;

    private const int MaxRounds = 200;

    /// <summary>How long the last polish may go on after the search is told to stop.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(30);

    private readonly WorkingSchedule schedule = new(fleet);
    private LocalSearch? localSearch;
    private double[]? bestMw;

    public bool Exists => bestMw is not null;

    public double Cost { get; private set; } = double.PositiveInfinity;

    public double Cutoff { get; private set; } = double.PositiveInfinity;

    /// <summary>The gap in money per hour at a cost, a little narrowed so that rounding cannot reopen it.</summary>
    public double Tolerance(double cost) => Math.Max(0.99 * relativeGap, LeastGap) * Math.Max(1 / fleet.Bus.Hours, Math.Abs(cost));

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
        if (!Balancing.TryBalance(schedule) || !TryPolish(() => control.ShouldStop))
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
        var isSound = Balancing.TryBalance(schedule) && TryPolish(IsLate);
        if (isSound && TieSharing.Share(schedule))
        {
            isSound = TryPolish(IsLate);
        }

        if (!isSound || schedule.CostPerHour() > Cost + Math.Max(Tolerance(Cost) / 100, 1e-12 * Math.Abs(Cost)))
        {
            schedule.Load(bestMw);
        }

        return schedule;
    }

    /// <summary>
    /// For each unit, the most concavity from the estimate of losses under which its output in the incumbent is still its best response:
    /// what its own curvature offsets, and what its distance from the price pays for over its range.
    /// </summary>
    public double[] BearableBends()
    {
        var bends = new double[fleet.Count];
        if (bestMw is null)
        {
            return bends;
        }

        schedule.Load(bestMw);
        var price = schedule.Price().PricePerMwh;
        for (var i = 0; i < bends.Length && Math.Abs(price) > 1e-9; i++)
        {
            var (segment, widthMw) = (schedule.SegmentOf(i), fleet.HighMw[i] - fleet.LowMw[i]);
            var distance = double.MinNumber(schedule.PriceOf(i, Direction.Up) - price, price - schedule.PriceOf(i, Direction.Down));
            var paidFor = distance > 0 && fleet[i].Length == 1 && !segment.Piece.HasRipple ? distance * Math.Abs(schedule.Shares[i]) / widthMw : 0;
            bends[i] = Math.Max(0, segment.Piece.Quadratic + paidFor) / Math.Abs(price);
        }

        return bends;
    }

    private void Keep()
    {
        bestMw = [.. schedule.OutputMw];
        Cost = schedule.CostPerHour();
        Cutoff = Cost - Tolerance(Cost);
        control.ReportSchedule(new Schedule([bestMw]), Cost * fleet.Bus.Hours);
    }

    /// <returns>Whether the schedule is still balanced.</returns>
    private bool TryPolish(Func<bool> shouldStop)
    {
        localSearch ??= new LocalSearch(schedule);
        for (var round = 0; round < MaxRounds; round++)
        {
            var isLossless = fleet.Bus.Losses is null;
            var isDone = localSearch.Run(isLossless ? StepsBeforeSettling * (round + 1) : StepsPerUnit * fleet.Count, shouldStop) || !isLossless;
            if (!isDone)
            {
                SettleConvexUnits();
            }

            // A unit that has come to the edge of a cheaper fuel changes to it on loading, and may then have further to go.
            var cost = schedule.CostPerHour();
            schedule.Load(schedule.OutputMw);
            var hasChangedFuel = schedule.CostPerHour() < cost - 1e-9 * (1 + Math.Abs(cost));
            if (!Balancing.TryBalance(schedule))
            {
                return false;
            }

            if ((isDone && !hasChangedFuel) || shouldStop())
            {
                break;
            }
        }

        return true;
    }

    /// <summary>Gives all units on convex segments one price, which steps between pairs would take long to do for thousands.</summary>
    private void SettleConvexUnits()
    {
        var box = new Box(fleet);
        for (var i = 0; i < fleet.Count; i++)
        {
            var (segment, outputMw) = (schedule.SegmentOf(i), schedule.OutputMw[i]);
            var isConvex = 2 * segment.Piece.Quadratic >= segment.Piece.Amplitude * segment.Piece.Frequency * segment.Piece.Frequency;
            box.Hold(i, isConvex ? segment.FromMw : outputMw, isConvex ? segment.ToMw : outputMw);
        }

        var search = new PriceSearch(fleet, box, null);
        search.Run(schedule.Price().PricePerMwh, double.PositiveInfinity);
        if (double.IsFinite(search.Bound))
        {
            var ((below, above), blend) = (search.Bracket, search.Blend);
            schedule.Load([.. below.OutputMw.Zip(above.OutputMw, (lowMw, highMw) => lowMw + blend * (highMw - lowMw))]);
        }
    }
}
