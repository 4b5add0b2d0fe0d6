using System.Numerics;
using System.Runtime.CompilerServices;
using Dispatch.Core.Solvers.Swarm.Lanes;
using Dispatch.Core.Solvers.Swarm.Space;

namespace Dispatch.Core.Solvers.Swarm.Repair;

/// <summary>
/// The quick repair, for a whole block at once. Interval by interval, each unit moves to the nearest output that its ramp and zones allow,
/// and the units that can do so most cheaply close the balance. It crosses no zone, looks no interval ahead and knows no lines.
/// </summary>
internal sealed class MeritRepair(SearchSpace space, StopCheck stop)
{
    /// <summary>Costs are compared over at least this step, so that rounding does not decide the order.</summary>
    private const double SmallestOfferMw = 1e-3;

    /// <summary>A unit that loses nearly all of a further MW on the way is not asked.</summary>
    private const double SmallestDelivery = 0.01;

    private const int Bisections = 10;

    private readonly Offer[] offers = new Offer[space.UnitCount];
    private readonly Vector<double>[] trialMw = new Vector<double>[space.UnitCount];

    /// <returns>The lanes that now meet every limit, ramp, zone and balance.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<long> Repair(Span<Vector<double>> positions)
    {
        var isRepaired = Vector<long>.AllBitsSet;
        for (var t = 0; t < space.Intervals.Length && !stop.IsDueAfter(space.WorkPerInterval); t++)
        {
            var (kernel, slice) = (space.Intervals[t], space.Slice(t));
            isRepaired &= Confine(t, t > 0 ? positions[space.Slice(t - 1)] : [], positions[slice]);
            foreach (var area in kernel.Areas)
            {
                var shortfallMw = -kernel.MismatchMw(area, positions[slice]);
                GatherOffers(area, shortfallMw, positions[slice]);
                AcceptOffers(area, Vector.Abs(shortfallMw), positions[slice]);
                CloseBalance(area, positions[slice]);
                isRepaired &= Vector.LessThanOrEqual(Vector.Abs(kernel.MismatchMw(area, positions[slice])), Lane.All(Windows.AimMw));
            }
        }

        return isRepaired;
    }

    /// <summary>Moves each unit into the nearest stretch that it may use, and notes that stretch. Returns the lanes where all have one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<long> Confine(int t, ReadOnlySpan<Vector<double>> previousMw, Span<Vector<double>> outputMw)
    {
        var hasRoom = Vector<long>.AllBitsSet;
        for (var i = 0; i < outputMw.Length; i++)
        {
            var (unit, bounds) = (space.Problem.Units[i], space.Bounds[t * space.UnitCount + i]);
            var (low, high) = (Lane.All(bounds.LowMw), Lane.All(bounds.HighMw));
            if (t > 0 && space.Problem.IsRamped(t, i))
            {
                low = Vector.MaxNative(low, previousMw[i] - Lane.All(unit.FallMw));
                high = Vector.MinNative(high, previousMw[i] + Lane.All(unit.RiseMw));
            }

            foreach (var zone in space.ZonesOf(t, i))
            {
                var (from, to) = (Lane.All(zone.LowMw), Lane.All(zone.HighMw));
                var prefersAbove = Vector.GreaterThan(outputMw[i], (from + to) * 0.5) & Vector.LessThanOrEqual(to, high);
                var goesAbove = prefersAbove | Vector.LessThan(from, low);
                low = Vector.ConditionalSelect(goesAbove, Vector.MaxNative(low, to), low);
                high = Vector.ConditionalSelect(goesAbove, high, Vector.MinNative(high, from));
            }

            hasRoom &= Vector.LessThanOrEqual(low, high);
            (offers[i].LowMw, offers[i].HighMw) = (low, high);
            outputMw[i] = Lane.Clamp(outputMw[i], low, high);
        }

        return hasRoom;
    }

    /// <summary>Each unit offers to cover as much of the shortfall, or surplus, as it has room for, at its mean cost over that step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GatherOffers(BalanceArea area, Vector<double> shortfallMw, ReadOnlySpan<Vector<double>> outputMw)
    {
        var (states, losses) = (space.Problem.States[area.Interval], area.Losses is null ? null : space.Intervals[area.Interval].Losses);
        var wantedMw = Vector.CopySign(Vector.MaxNative(Vector.Abs(shortfallMw), Lane.All(SmallestOfferMw)), shortfallMw);
        foreach (var i in area.Units)
        {
            ref var offer = ref offers[i];
            var delivery = losses is null ? Lane.All(1) : Lane.All(1) - losses.MarginalLoss(i, outputMw);
            var targetMw = Lane.Clamp(outputMw[i] + wantedMw / delivery, offer.LowMw, offer.HighMw);
            var deliveredMw = Vector.Abs(targetMw - outputMw[i]) * delivery;
            var extraCost = CostKernel.CostPerHour(states[i].Cost, targetMw) - CostKernel.CostPerHour(states[i].Cost, outputMw[i]);
            var takesPart = Vector.GreaterThan(delivery, Lane.All(SmallestDelivery)) & Vector.GreaterThan(deliveredMw, Lane.All(Windows.AimMw));
            offer.TargetMw = Vector.ConditionalSelect(takesPart, targetMw, outputMw[i]);
            offer.DeliveredMw = Lane.Where(takesPart, deliveredMw);
            offer.Price = Vector.ConditionalSelect(takesPart, extraCost / deliveredMw, Lane.All(double.NaN));
        }
    }

    /// <summary>Brackets the price at which the offers cover the need. Those below it are taken whole, and those above it withdrawn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AcceptOffers(BalanceArea area, Vector<double> neededMw, Span<Vector<double>> outputMw)
    {
        // A unit that takes no part has the price NaN, which fails every comparison.
        var (tooLow, enough) = (Lane.All(double.MaxValue), Lane.All(double.MinValue));
        foreach (var i in area.Units)
        {
            tooLow = Vector.ConditionalSelect(Vector.LessThan(offers[i].Price, tooLow), offers[i].Price, tooLow);
            enough = Vector.ConditionalSelect(Vector.GreaterThan(offers[i].Price, enough), offers[i].Price, enough);
        }

        for (var bisection = 0; bisection < Bisections; bisection++)
        {
            var (price, offeredMw) = ((tooLow + enough) * 0.5, Vector<double>.Zero);
            foreach (var i in area.Units)
            {
                offeredMw += Lane.Where(Vector.LessThan(offers[i].Price, price), offers[i].DeliveredMw);
            }

            var covers = Vector.GreaterThanOrEqual(offeredMw, neededMw - Lane.All(Windows.AimMw));
            (tooLow, enough) = (Vector.ConditionalSelect(covers, tooLow, price), Vector.ConditionalSelect(covers, price, enough));
        }

        foreach (var i in area.Units)
        {
            ref var offer = ref offers[i];
            outputMw[i] = Vector.ConditionalSelect(Vector.LessThan(offer.Price, tooLow), offer.TargetMw, outputMw[i]);
            offer.TargetMw = Vector.ConditionalSelect(Vector.GreaterThan(offer.Price, enough), outputMw[i], offer.TargetMw);
        }
    }

    /// <summary>Takes the same share of each offer that is left. The mismatch is a quadratic in that share, which three values determine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CloseBalance(BalanceArea area, Span<Vector<double>> outputMw)
    {
        var (here, ahead) = (space.Intervals[area.Interval].MismatchMw(area, outputMw), MismatchAt(1, area, outputMw));
        var (slope, curvature) = (ahead - here, Vector<double>.Zero);
        if (area.Losses is not null)
        {
            var behind = MismatchAt(-1, area, outputMw);
            (slope, curvature) = ((ahead - behind) * 0.5, (ahead + behind) * 0.5 - here);
        }

        var root = Vector.SquareRoot(Vector.MaxNative(slope * slope - curvature * here * 4, Vector<double>.Zero));
        var share = here * -2 / (slope + Vector.CopySign(root, slope));
        share = Lane.Where(Vector.GreaterThan(Vector.Abs(slope), Lane.All(Windows.AimMw)), share);
        foreach (var i in area.Units)
        {
            outputMw[i] = Lane.Clamp(outputMw[i] + share * (offers[i].TargetMw - outputMw[i]), offers[i].LowMw, offers[i].HighMw);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> MismatchAt(double share, BalanceArea area, ReadOnlySpan<Vector<double>> outputMw)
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

    /// <summary>The stretch that a unit may use, the output to which it offers to move, what that delivers net of losses, and its price.</summary>
    private record struct Offer(
        Vector<double> LowMw, Vector<double> HighMw, Vector<double> TargetMw, Vector<double> DeliveredMw, Vector<double> Price);
}
