using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;

namespace Dispatch.TestSupport;

/// <summary>
/// Seeded requests for one interval at one bus that mix every cost curve with zones, ramps and losses. Some have no schedule.
/// </summary>
public sealed class RandomBus(int seed)
{
    private readonly Random random = new(seed);

    /// <summary>Round numbers make ties and put demand on kinks, so a third of the systems have only those.</summary>
    private readonly bool isRound = seed % 3 == 0;

    public JobRequest Request(int leastUnits, int mostUnits)
    {
        var priceLevel = Chance(0.2) ? -20 : Chance(0.1) ? 0 : 20;
        List<Unit> units = [];
        for (var count = random.Next(leastUnits, mostUnits + 1); units.Count < count;)
        {
            var unit = units.Count > 0 && Chance(0.3) ? NearTwin(units[random.Next(units.Count)]) : NewUnit(priceLevel);
            units.Add(unit with { Id = $"G{units.Count + 1}" });
        }

        var online = units.FindAll(unit => unit.Online != false);
        var (leastMw, mostMw) = (online.Sum(unit => unit.MinMw), online.Sum(unit => unit.MaxMw));
        return new JobRequest
        {
            System = new PowerSystem { Units = units, Losses = Chance(0.5) ? NewLosses(units.Count) : null },
            DemandMw = Math.Max(0, Mw(leastMw, leastMw + 0.9 * (mostMw - leastMw))),
            IntervalMinutes = Chance(0.2) ? 30 : null,
        };
    }

    /// <summary>
    /// A request with one strain on the arithmetic: vast losses, a vast unit, demand on a sum of limits, or all-or-nothing units.
    /// </summary>
    public JobRequest Strained(int leastUnits, int mostUnits)
    {
        var request = Request(leastUnits, mostUnits);
        var (system, units) = (request.System!, request.System!.Units);
        var vast = new Unit { Id = units[0].Id, MinMw = 0, MaxMw = 1e6, Cost = new() { Linear = Chance(0.5) ? 1e4 : Price(20) } };
        var limitsMw = units.Sum(unit => unit.Online == false ? 0 : Chance(0.5) ? unit.MinMw : unit.MaxMw);
        return random.Next(4) switch
        {
            0 => request with
            {
                System = system with { Losses = NewLosses(units.Count) with { BaseMva = Between(3, 20) } },
                DemandMw = request.DemandMw![0] * Between(0.1, 1),
            },
            1 => request with { System = system with { Units = [vast, .. units.Skip(1)] } },
            2 => request with { System = system with { Losses = null }, DemandMw = Math.Max(0, limitsMw) },
            _ => request with { System = system with { Units = [.. units.Select(unit => Chance(0.7) ? AllOrNothing(unit) : unit)] } },
        };
    }

    private static Unit AllOrNothing(Unit unit) =>
        unit with { Ramp = null, ProhibitedZones = [new ProhibitedZone { FromMw = unit.MinMw, ToMw = unit.MaxMw }] };

    private Unit NewUnit(double priceLevel)
    {
        var minMw = Chance(0.1) ? Mw(-60, 0) : Chance(0.3) ? 0 : Mw(10, 100);
        var maxMw = minMw + (Chance(0.03) ? 0 : Mw(40, 250));
        var unit = new Unit { Id = "", MinMw = minMw, MaxMw = maxMw, Online = Chance(0.03) ? false : null };
        var edgesMw = Cuts(unit, random.Next(1, 4)).Prepend(unit.MinMw).Append(unit.MaxMw).Distinct().ToArray();
        var ranges = edgesMw.Zip(edgesMw.Skip(1)).ToList();
        Fuel NewFuel((double From, double To) mw) => new() { FromMw = mw.From, ToMw = mw.To, Cost = NewCost(priceLevel) };
        OfferBand NewBand((double From, double To) mw) => new() { ToMw = mw.To, PricePerMwh = Price(priceLevel) };
        unit = (ranges.Count == 0 ? 2 : random.Next(4)) switch
        {
            0 => unit with { Fuels = ranges.ConvertAll(NewFuel) },
            1 => unit with { Offer = new() { Bands = ranges.ConvertAll(NewBand) } },
            _ => unit with { Cost = NewCost(priceLevel) },
        };
        var zones = Cuts(unit, Chance(0.4) ? 2 * random.Next(1, 3) : 0).Chunk(2).Where(mw => mw.Length == 2);
        return unit with
        {
            ProhibitedZones = [.. zones.Select(mw => new ProhibitedZone { FromMw = mw[0], ToMw = mw[1] })],
            Ramp = Chance(0.2)
                ? new() { PreviousMw = Mw(unit.MinMw - 15, unit.MaxMw), UpMwPerHour = Mw(20, 150), DownMwPerHour = Mw(20, 150) }
                : null,
        };
    }

    private Unit NearTwin(Unit unit) => unit.Cost is { } cost && Chance(0.5)
        ? unit with { Cost = cost with { Linear = cost.Linear + Between(-0.5, 0.5), Quadratic = cost.Quadratic * Between(0.8, 1.2) } }
        : unit;

    private QuadraticCost NewCost(double priceLevel) => new()
    {
        Quadratic = Chance(0.25) ? 0 : Chance(0.2) ? Between(-0.03, 0) : Math.Pow(10, Between(-3.5, -0.5)),
        Linear = Price(priceLevel),
        Constant = Between(0, 300),
        ValvePoint = Chance(0.45) ? new() { Amplitude = Math.Pow(10, Between(0, 2.5)), Frequency = Between(0.02, 0.2) } : null,
    };

    /// <summary>Positive definite, indefinite, or the same for all units as at one plant.</summary>
    private Losses NewLosses(int count)
    {
        var (kind, scale) = (random.Next(4), Between(0.005, 0.06) / count);
        var roots = Array.ConvertAll(new int[count], _ => Array.ConvertAll(new int[count], _ => Between(-0.5, 1)));
        double Entry(int i, int j) => kind switch
        {
            0 => scale * roots[i][j],
            1 => scale * (i == j ? 1 : 0.4),
            _ => 2 * scale * roots[i].Zip(roots[j], (first, second) => first * second).Average(),
        };
        return new Losses
        {
            BaseMva = 100,
            B = [.. Enumerable.Range(0, count).Select(i => Enumerable.Range(0, count).Select(j => Entry(i, j)).ToArray())],
            B0 = kind != 1 && Chance(0.5) ? Array.ConvertAll(new int[count], _ => Between(-0.01, 0.01)) : null,
            B00 = Chance(0.5) ? Between(0, 0.01) : 0,
        };
    }

    private IEnumerable<double> Cuts(Unit unit, int count) =>
        Array.ConvertAll(new int[count], _ => Math.Clamp(Mw(unit.MinMw, unit.MaxMw), unit.MinMw, unit.MaxMw)).Distinct().Order();

    private double Price(double level) => level + (isRound ? 5 * random.Next(-1, 2) : Between(-8, 8));

    private double Mw(double lowMw, double highMw) => isRound ? 10 * Math.Round(Between(lowMw, highMw) / 10) : Between(lowMw, highMw);

    private double Between(double low, double high) => low + (high - low) * random.NextDouble();

    private bool Chance(double probability) => random.NextDouble() < probability;
}
