using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;

namespace Dispatch.TestSupport.Edges;

/// <summary>A unit's outputs, and a unit whose limits, ramps, zones and kinks touch them.</summary>
internal sealed class PlantedUnit
{
    private readonly Draws draws;

    public PlantedUnit(Draws draws, string id, string? bus, bool isConvex)
    {
        this.draws = draws;
        var firstMw = draws.Steps(draws.Chance(0.1) ? -5 : 0, 20);
        OutputMw = draws.Series(_ => draws.Chance(0.3) ? firstMw : firstMw + draws.Steps(0, 6));
        MinMw = OutputMw.Min() - draws.Slack();
        MaxMw = OutputMw.Max() + draws.Slack();
        Unit = WithCost(isConvex, new Unit
        {
            Id = id,
            Bus = bus,
            MinMw = (double)MinMw,
            MaxMw = (double)MaxMw,
            Ramp = draws.Chance(0.6) ? NewRamp() : null,
            ProhibitedZones = !isConvex && draws.Chance(0.4) ? NewZones() : null,
            Emissions = new Dictionary<string, EmissionCurve>
            {
                ["co2"] = new() { Linear = draws.Pick(0, 0.5, 1), Quadratic = draws.Chance(0.1) ? 0.01 : 0 },
            },
        });
        CeilingMw = draws.Series(_ => MaxMw);
        if (draws.Chance(0.25))
        {
            CeilingMw = draws.Series(t => Math.Min(MaxMw, OutputMw[t] + draws.Slack()));
            Conditions = new UnitConditions { MaxMw = draws.Series(t => Math.Max((double)MinMw, draws.AtMost(CeilingMw[t]))) };
        }
    }

    /// <summary>[interval].</summary>
    public decimal[] OutputMw { get; }

    /// <summary>[interval].</summary>
    public decimal[] CeilingMw { get; }

    public decimal MinMw { get; }

    public Unit Unit { get; }

    public UnitConditions? Conditions { get; }

    private decimal MaxMw { get; }

    private Ramp NewRamp()
    {
        decimal? previousMw = draws.Chance(0.7) ? OutputMw[0] + draws.Steps(-4, 4) : null;
        var changesMw = draws.Series(t => OutputMw[t] - (t > 0 ? OutputMw[t - 1] : previousMw ?? OutputMw[0]));
        return new Ramp { PreviousMw = (double?)previousMw, UpMwPerHour = Rate(changesMw.Max()), DownMwPerHour = Rate(-changesMw.Min()) };

        double? Rate(decimal changeMw) =>
            draws.Chance(0.15) ? null : Math.Max(0, (double)(draws.Short(Math.Max(0, changeMw) + draws.Slack()) * draws.IntervalsPerHour));
    }

    /// <summary>One zone that begins or ends at an output, and holds none.</summary>
    private ProhibitedZone[]? NewZones()
    {
        var edgeMw = draws.Pick(OutputMw);
        var widthMw = draws.Steps(1, 4);
        var (fromMw, toMw) = draws.Chance(0.5) ? (edgeMw, edgeMw + widthMw) : (edgeMw - widthMw, edgeMw);
        return OutputMw.Any(mw => mw > fromMw && mw < toMw) ? null : [new() { FromMw = draws.AtMost(fromMw), ToMw = draws.AtLeast(toMw) }];
    }

    private Unit WithCost(bool isConvex, Unit unit)
    {
        var kinkMw = draws.Pick(OutputMw) + draws.Pick(0, 0, 0, 1, -1) * draws.Steps(1, 1);
        var price = draws.Price();
        if (kinkMw <= MinMw || kinkMw >= MaxMw || draws.Chance(0.3))
        {
            var quadratic = draws.Chance(0.3) ? draws.Pick(0.01, 0.05, isConvex ? 0.1 : -0.02) : 0;
            var ripple = !isConvex && draws.Chance(0.1) ? new ValvePoint { Amplitude = 20, Frequency = 0.1 } : null;
            return unit with { Cost = new QuadraticCost { Linear = price, Quadratic = quadratic, ValvePoint = ripple } };
        }

        if (!isConvex && draws.Chance(0.6))
        {
            var edgeMw = draws.Chance(0.5) ? draws.AtMost(kinkMw) : draws.AtLeast(kinkMw);
            Fuel lower = new() { FromMw = unit.MinMw, ToMw = edgeMw, Cost = new() { Linear = price } };
            return unit with { Fuels = [lower, new() { FromMw = edgeMw, ToMw = unit.MaxMw, Cost = new() { Linear = draws.Price() } }] };
        }

        OfferBand upper = new() { ToMw = unit.MaxMw, PricePerMwh = price + draws.Pick(0, 10, isConvex ? 20 : -10) };
        return unit with { Offer = new Offer { Bands = [new() { ToMw = (double)kinkMw, PricePerMwh = price }, upper] } };
    }
}
