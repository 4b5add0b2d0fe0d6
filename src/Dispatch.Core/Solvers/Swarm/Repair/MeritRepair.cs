using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Swarm.Lanes;
using Dispatch.Core.Solvers.Swarm.Space;

namespace Dispatch.Core.Solvers.Swarm.Repair;

/// <summary>
/// The quick repair, for a whole block at once. Interval by interval, each unit moves to the nearest output that its ramp and zones allow
/// and off any hump of its ripple, and the units that can do so most cheaply close the balance. It crosses no zone, looks no interval ahead
/// and knows no lines.
/// </summary>
internal sealed class MeritRepair(SearchSpace space, StopCheck stop)
{
    /// <summary>Costs are compared over at least this step, so that rounding does not decide the order.</summary>
    private const double SmallestOfferMw = 1e-3;

    /// <summary>A unit that loses nearly all of a further MW on the way is not asked.</summary>
    private const double SmallestDelivery = 0.01;

    private const int Bisections = 10;

    private readonly Offer[] offers = new Offer[space.UnitCount];
    private readonly Vector512<double>[] trialMw = new Vector512<double>[space.UnitCount];

    /// <returns>The lanes that now meet every limit, ramp, zone and balance.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double> Repair(Span<Vector512<double>> positions)
    {
        var isRepaired = Vector512<double>.AllBitsSet;
        for (var t = 0; t < space.Intervals.Length && !stop.IsDueAfter(space.WorkPerInterval); t++)
        {
            var kernel = space.Intervals[t];
            var slice = space.Slice(t);
            isRepaired &= Confine(t, t > 0 ? positions[space.Slice(t - 1)] : [], positions[slice]);
            foreach (var area in kernel.Areas)
            {
                var shortfallMw = -kernel.MismatchMw(area, positions[slice]);
                GatherOffers(area, shortfallMw, positions[slice]);
                if (stop.IsStopped)
                {
                    break;
                }

                AcceptOffers(area, Vector512.Abs(shortfallMw), positions[slice]);
                CloseBalance(area, positions[slice]);
                var mismatchMw = Vector512.Abs(kernel.MismatchMw(area, positions[slice]));
                isRepaired &= Vector512.LessThanOrEqual(mismatchMw, Lane.All(OutputRanges.AimFor(area.DemandMw)));
            }
        }

        return isRepaired;
    }

    /// <summary>
    /// Moves each unit into the nearest part that it may use, and notes that part. Returns the lanes where all have one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector512<double> Confine(int t, ReadOnlySpan<Vector512<double>> previousMw, Span<Vector512<double>> outputMw)
    {
        var hasRoom = Vector512<double>.AllBitsSet;
        for (var i = 0; i < outputMw.Length; i++)
        {
            var unit = space.Problem.Units[i];
            var bounds = space.Bounds[t * space.UnitCount + i];
            var low = Lane.All(bounds.LowMw);
            var high = Lane.All(bounds.HighMw);
            if (t > 0 && space.Problem.IsRamped(t, i))
            {
                low = Vector512.MaxNative(low, previousMw[i] - Lane.All(unit.FallMw));
                high = Vector512.MinNative(high, previousMw[i] + Lane.All(unit.RiseMw));
            }

            foreach (var zone in space.ZonesOf(t, i))
            {
                var from = Lane.All(zone.LowMw);
                var to = Lane.All(zone.HighMw);
                var prefersAbove = Vector512.GreaterThan(outputMw[i], (from + to) * 0.5) & Vector512.LessThanOrEqual(to, high);
                var goesAbove = prefersAbove | Vector512.LessThan(from, low);
                low = Lane.Select(goesAbove, Vector512.MaxNative(low, to), low);
                high = Lane.Select(goesAbove, high, Vector512.MinNative(high, from));
            }

            hasRoom &= Vector512.LessThanOrEqual(low, high);
            offers[i].LowMw = low;
            offers[i].HighMw = high;
            outputMw[i] = Lane.Clamp(outputMw[i], low, high);
            if (space.Problem.States[t][i].Cost is var curve and not [{ HasRipple: false }])
            {
                outputMw[i] = CostKernel.OffHump(curve, outputMw[i], low, high);
            }
        }

        return hasRoom;
    }

    /// <summary>
    /// Each unit offers to cover as much of the shortfall, or surplus, as it has room for, at its mean cost over that step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GatherOffers(BalanceArea area, Vector512<double> shortfallMw, ReadOnlySpan<Vector512<double>> outputMw)
    {
        var states = space.Problem.States[area.Interval];
        var losses = area.Losses is null ? null : space.Intervals[area.Interval].Losses;
        var wantedMw = Vector512.CopySign(Vector512.MaxNative(Vector512.Abs(shortfallMw), Lane.All(SmallestOfferMw)), shortfallMw);
        foreach (var i in area.Units)
        {
            if (losses is not null && stop.IsDueAfter(space.UnitCount))
            {
                return;
            }

            ref var offer = ref offers[i];
            var delivery = losses is null ? Lane.All(1) : Lane.All(1) - losses.MarginalLoss(i, outputMw);
            var targetMw = Lane.Clamp(outputMw[i] + wantedMw / delivery, offer.LowMw, offer.HighMw);
            var deliveredMw = Vector512.Abs(targetMw - outputMw[i]) * delivery;
            var extraCost = CostKernel.CostPerHour(states[i].Cost, targetMw) - CostKernel.CostPerHour(states[i].Cost, outputMw[i]);
            var takesPart = Vector512.GreaterThan(delivery, Lane.All(SmallestDelivery))
                & Vector512.GreaterThan(deliveredMw, Lane.All(Tolerance.SamePoint));
            offer.TargetMw = Lane.Select(takesPart, targetMw, outputMw[i]);
            offer.DeliveredMw = Lane.Where(takesPart, deliveredMw);
            offer.Price = Lane.Select(takesPart, extraCost / deliveredMw, Lane.All(double.NaN));
        }
    }

    /// <summary>
    /// Brackets the price at which the offers cover the need. Those below it are taken whole, and those above it withdrawn.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AcceptOffers(BalanceArea area, Vector512<double> neededMw, Span<Vector512<double>> outputMw)
    {
        // A unit that takes no part has the price NaN, which fails every comparison.
        var tooLow = Lane.All(double.MaxValue);
        var enough = Lane.All(double.MinValue);
        foreach (var i in area.Units)
        {
            tooLow = Lane.Select(Vector512.LessThan(offers[i].Price, tooLow), offers[i].Price, tooLow);
            enough = Lane.Select(Vector512.GreaterThan(offers[i].Price, enough), offers[i].Price, enough);
        }

        for (var bisection = 0; bisection < Bisections; bisection++)
        {
            var price = (tooLow + enough) * 0.5;
            var offeredMw = Vector512<double>.Zero;
            foreach (var i in area.Units)
            {
                offeredMw += Lane.Where(Vector512.LessThan(offers[i].Price, price), offers[i].DeliveredMw);
            }

            var covers = Vector512.GreaterThanOrEqual(offeredMw, neededMw - Lane.All(Tolerance.SamePoint));
            tooLow = Lane.Select(covers, tooLow, price);
            enough = Lane.Select(covers, price, enough);
        }

        foreach (var i in area.Units)
        {
            ref var offer = ref offers[i];
            outputMw[i] = Lane.Select(Vector512.LessThan(offer.Price, tooLow), offer.TargetMw, outputMw[i]);
            offer.TargetMw = Lane.Select(Vector512.GreaterThan(offer.Price, enough), outputMw[i], offer.TargetMw);
        }
    }

    /// <summary>
    /// Takes the same share of each offer that is left. The mismatch is a quadratic in that share, which three values determine.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CloseBalance(BalanceArea area, Span<Vector512<double>> outputMw)
    {
        var here = space.Intervals[area.Interval].MismatchMw(area, outputMw);
        var ahead = MismatchAt(1, area, outputMw);
        var slope = ahead - here;
        var curvature = Vector512<double>.Zero;
        if (area.Losses is not null)
        {
            var behind = MismatchAt(-1, area, outputMw);
            slope = (ahead - behind) * 0.5;
            curvature = (ahead + behind) * 0.5 - here;
        }

        var root = Vector512.Sqrt(Vector512.MaxNative(slope * slope - curvature * here * 4, Vector512<double>.Zero));
        var share = here * -2 / (slope + Vector512.CopySign(root, slope));
        share = Lane.Where(Vector512.GreaterThan(Vector512.Abs(slope), Lane.All(Tolerance.SamePoint)), share);
        foreach (var i in area.Units)
        {
            outputMw[i] = Lane.Clamp(outputMw[i] + share * (offers[i].TargetMw - outputMw[i]), offers[i].LowMw, offers[i].HighMw);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector512<double> MismatchAt(double share, BalanceArea area, ReadOnlySpan<Vector512<double>> outputMw)
    {
        if (area.Losses is not null)
        {
            outputMw.CopyTo(trialMw);
        }

        foreach (var i in area.Units)
        {
            trialMw[i] = outputMw[i] + (offers[i].TargetMw - outputMw[i]) * share;
        }

        return space.Intervals[area.Interval].MismatchMw(area, trialMw);
    }

    /// <summary>
    /// The part that a unit may use, the output to which it offers to move, what that delivers net of losses, and its price.
    /// </summary>
    private record struct Offer(
        Vector512<double> LowMw,
        Vector512<double> HighMw,
        Vector512<double> TargetMw,
        Vector512<double> DeliveredMw,
        Vector512<double> Price);
}
