using Dispatch.Core.Model.Costs;
using Dispatch.Formats.Tables.Columns;

namespace Dispatch.Formats.Tables.Import;

/// <summary>
/// Works a unit's heat rates into an offer, where the headings say which is which as those of RTS-GMLC do: Output_pct_k is point k
/// as a fraction of the maximum, HR_avg_0 the average rate at point 0, and HR_incr_k the incremental rate up to point k.
/// </summary>
internal static class HeatRateCurve
{
    public static readonly Field[] Fields =
        [Field.OutputFraction, Field.AverageHeatRate, Field.IncrementalHeatRate, Field.FuelPrice, Field.VariableCost];

    /// <summary>BTU/kWh times money/MMBTU is this many times money/MWh.</summary>
    private const double Scale = 1000;

    /// <summary>Fractions are written to a few digits, so a point this near a limit, as a share of the maximum, is at it.</summary>
    private const double FractionRounding = 1e-4;

    /// <summary>Points are rounded to this many decimals of a MW, so that 0.6 of 20 MW is 12 MW.</summary>
    private const int Decimals = 9;

    public static bool IsIn(Table table) =>
        table.Has(Field.OutputFraction) && table.Has(Field.AverageHeatRate) && table.Has(Field.IncrementalHeatRate)
        && table.Has(Field.FuelPrice);

    /// <summary>A unit without a price of fuel burns none that counts, whatever its rates.</summary>
    public static Offer Read(UnitCells unit, double minMw, double maxMw, ImportLog log)
    {
        var variable = unit.Optional(Field.VariableCost) ?? 0;
        var fuelPrice = unit.Required(Field.FuelPrice) / Scale;
        var faultCount = log.Faults.Count;
        var offer = fuelPrice == 0 || double.IsNaN(fuelPrice + variable + minMw + maxMw)
            ? null
            : Burning(unit, minMw, maxMw, fuelPrice, variable, log);

        // After a fault a flat offer stands in, so that validation does not report it again.
        var flatPrice = double.IsNaN(variable) ? 0 : variable;
        return offer is not null && log.Faults.Count == faultCount
            ? offer
            : new Offer { CostPerHourAtMin = flatPrice * minMw, Bands = [new OfferBand { ToMw = maxMw, PricePerMwh = flatPrice }] };
    }

    private static Offer Burning(UnitCells unit, double minMw, double maxMw, double fuelPrice, double variable, ImportLog log)
    {
        var firstMw = PointMw(0);
        var averagePrice = (unit.Required(Field.AverageHeatRate, "0") * fuelPrice) + variable;
        List<OfferBand> bands = [new() { ToMw = firstMw, PricePerMwh = averagePrice }];
        for (var k = 1; bands[^1].ToMw < maxMw && unit.IsGiven(Field.OutputFraction, $"{k}"); k++)
        {
            bands.Add(new() { ToMw = PointMw(k), PricePerMwh = (unit.Required(Field.IncrementalHeatRate, $"{k}") * fuelPrice) + variable });
            if (bands[^1].ToMw < bands[^2].ToMw)
            {
                log.Fault(unit.PlaceOf(Field.OutputFraction, $"{k}"), "This point of the heat rate curve lies below the one before it.");
            }
        }

        if (Math.Abs(bands[^1].ToMw - maxMw) > 0)
        {
            log.Fault(
                unit.PlaceOf(Field.OutputFraction, $"{bands.Count - 1}"),
                $"The heat rate curve ends at {bands[^1].ToMw} MW, and the unit at {maxMw} MW. Its last point must be the fraction 1.");
        }

        // The curve runs up from 0 MW at the average rate, and an offer from the minimum.
        var costAtMin = bands.Select((band, k) =>
            band.PricePerMwh * Math.Max(0, Math.Min(band.ToMw, minMw) - (k == 0 ? 0 : bands[k - 1].ToMw)));
        return new Offer { CostPerHourAtMin = costAtMin.Sum(), Bands = [.. bands.Where(band => band.ToMw > minMw || band == bands[^1])] };

        double PointMw(int k) => Math.Round(unit.Required(Field.OutputFraction, $"{k}") * maxMw, Decimals) switch
        {
            var mw when Math.Abs(mw - maxMw) <= FractionRounding * maxMw => maxMw,
            var mw when Math.Abs(mw - minMw) <= FractionRounding * maxMw => minMw,
            var mw => mw,
        };
    }
}
