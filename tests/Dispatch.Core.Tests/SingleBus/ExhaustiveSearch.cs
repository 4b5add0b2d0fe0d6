using Dispatch.Core.Model;
using Dispatch.Core.Model.Costs;

namespace Dispatch.Core.Tests.SingleBus;

/// <summary>
/// A reference written from the contract, with no solver code. All units but one take every kink and every point of a grid, the last
/// closes the balance, and each has its turn as the last. What it finds is feasible, so no valid bound is above it.
/// </summary>
internal sealed class ExhaustiveSearch(JobRequest request)
{
    private readonly IReadOnlyList<Unit> units = request.System!.Units;
    private readonly double hours = (request.IntervalMinutes ?? 60) / 60;

    /// <summary>Per hour; infinite where no schedule was found.</summary>
    public double LeastCost(int gridPoints)
    {
        var points = units.Select(unit => Candidates(unit, gridPoints).Select(mw => (Mw: mw, Cost: Cost(unit, mw))).ToArray()).ToArray();
        var outputMw = new double[units.Count];
        return Enumerable.Range(0, units.Count).Min(last => Search(0, last));

        double Search(int i, int last)
        {
            if (i >= units.Count)
            {
                return CostOfBalancing(last, outputMw);
            }

            var least = double.PositiveInfinity;
            foreach (var (mw, cost) in i == last ? [(0, 0)] : points[i])
            {
                outputMw[i] = mw;
                least = Math.Min(least, cost + Search(i + 1, last));
            }

            return least;
        }
    }

    /// <summary>Per hour; infinite where the output is forbidden.</summary>
    public double Cost(Unit unit, double mw)
    {
        var (lowMw, highMw) = Window(unit);
        if (!(mw >= lowMw && mw <= highMw) || unit.Online == false)
        {
            return unit.Online == false && mw == 0 ? 0 : double.PositiveInfinity;
        }

        if (unit.ProhibitedZones?.Any(zone => mw > zone.FromMw && mw < zone.ToMw) == true)
        {
            return double.PositiveInfinity;
        }

        if (unit.Offer is { } offer)
        {
            var startsMw = offer.Bands.Select(band => band.ToMw).Prepend(unit.MinMw);
            return offer.CostPerHourAtMin
                + offer.Bands.Zip(startsMw, (band, fromMw) => band.PricePerMwh * (Math.Clamp(mw, fromMw, band.ToMw) - fromMw)).Sum();
        }

        return unit.Cost is { } cost
            ? Cost(cost, unit.MinMw, mw)
            : unit.Fuels!.Where(fuel => mw >= fuel.FromMw && mw <= fuel.ToMw).Min(fuel => Cost(fuel.Cost, fuel.FromMw, mw));
    }

    /// <summary>The outputs of one unit that meet demand, the others staying as they are. The second is the far root, or NaN.</summary>
    public (double Near, double Far) BalancingMw(int unit, double[] outputMw, double demandMw)
    {
        // Delivered less demand is a·x² + b·x + c in the unit's output x.
        var (a, b, c) = (0.0, 1.0, -demandMw);
        for (var i = 0; i < outputMw.Length; i++)
        {
            c += i == unit ? 0 : outputMw[i];
        }

        if (request.System!.Losses is { } losses)
        {
            (a, b, c) = (-losses.B[unit][unit] / losses.BaseMva, b - (losses.B0?[unit] ?? 0), c - losses.B00 * losses.BaseMva);
            for (var i = 0; i < outputMw.Length; i++)
            {
                var mw = i == unit ? 0 : outputMw[i];
                b -= (losses.B[i][unit] + losses.B[unit][i]) * mw / losses.BaseMva;
                c -= (losses.B0?[i] ?? 0) * mw;
                for (var j = 0; j < outputMw.Length; j++)
                {
                    c -= j == unit ? 0 : losses.B[i][j] * mw * outputMw[j] / losses.BaseMva;
                }
            }
        }

        var q = -(b + Math.CopySign(Math.Sqrt(b * b - 4 * a * c), b)) / 2;
        return (c / q, a == 0 ? double.NaN : q / a);
    }

    private static double Cost(QuadraticCost cost, double originMw, double mw) =>
        cost.Quadratic * mw * mw + cost.Linear * mw + cost.Constant
        + (cost.ValvePoint is { } ripple ? Math.Abs(ripple.Amplitude * Math.Sin(ripple.Frequency * (originMw - mw))) : 0);

    private double CostOfBalancing(int unit, double[] outputMw)
    {
        var (nearMw, farMw) = BalancingMw(unit, outputMw, request.DemandMw![0]);
        return Math.Min(Cost(units[unit], nearMw), Cost(units[unit], farMw));
    }

    private (double LowMw, double HighMw) Window(Unit unit) => unit.Ramp is { PreviousMw: { } previousMw } ramp
        ? (Math.Max(unit.MinMw, previousMw - ramp.DownMwPerHour!.Value * hours),
            Math.Min(unit.MaxMw, previousMw + ramp.UpMwPerHour!.Value * hours))
        : (unit.MinMw, unit.MaxMw);

    private IEnumerable<double> Candidates(Unit unit, int gridPoints)
    {
        var (lowMw, highMw) = Window(unit);
        var curves = unit.Fuels ?? (unit.Cost is { } cost ? [new Fuel { FromMw = unit.MinMw, ToMw = unit.MaxMw, Cost = cost }] : []);
        double[] points =
        [
            0, highMw,
            .. Enumerable.Range(0, gridPoints).Select(k => lowMw + (highMw - lowMw) * k / gridPoints),
            .. (unit.ProhibitedZones ?? []).SelectMany(zone => new[] { zone.FromMw, zone.ToMw }),
            .. (unit.Offer?.Bands ?? []).Select(band => band.ToMw),
            .. curves.SelectMany(ValvePointsAndEnd),
        ];
        return points.Distinct().Where(mw => double.IsFinite(Cost(unit, mw)));
    }

    private static IEnumerable<double> ValvePointsAndEnd(Fuel fuel) => Enumerable.Range(1, int.MaxValue - 1)
        .Select(k => fuel.FromMw + k * Math.PI / (fuel.Cost.ValvePoint?.Frequency ?? 0))
        .TakeWhile(mw => mw < fuel.ToMw)
        .Append(fuel.ToMw);
}
