using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;

namespace Dispatch.TestSupport;

/// <summary>How much of the model a random request may use. Each kind includes the ones before it.</summary>
public enum MarketKind
{
    /// <summary>Convex costs with networks, outages, ramps, storage, reserves, linear emissions and penalty prices.</summary>
    Convex,

    /// <summary>Losses, and quadratic and exponential emissions.</summary>
    Curved,

    /// <summary>Valve points, zones, fuels, falling offers, concave costs and indefinite losses.</summary>
    NonConvex,
}

/// <summary>
/// Seeded requests that mix every feature. Half of them use only round numbers, which makes ties and degenerate corners common,
/// and many are infeasible.
/// </summary>
public sealed class RandomMarket
{
    /// <summary>The dearest penalty price that a request may have.</summary>
    public const double MostPricePerMwh = 10_000;

    private readonly Random random;
    private readonly MarketKind kind;
    private readonly bool isRound;
    private readonly int intervals;
    private readonly string[] buses;

    private RandomMarket(int seed, MarketKind kind, int size)
    {
        (random, this.kind) = (new Random(seed), kind);
        isRound = Chance(0.5);
        intervals = Chance(0.3) ? 1 : random.Next(2, 2 + size);
        buses = Chance(0.65) ? [.. Enumerable.Range(1, random.Next(2, 3 + size)).Select(bus => $"B{bus}")] : [];
    }

    /// <param name="size">About the most units, buses and intervals.</param>
    public static JobRequest Request(int seed, MarketKind kind, int size = 4) => new RandomMarket(seed, kind, size).Build(size);

    private bool Chance(double probability) => random.NextDouble() < probability;

    private double Between(double low, double high, double step = 10) =>
        low + random.NextDouble() * (high - low) is var value && isRound ? Math.Round(value / step) * step : value;

    private double? Maybe(double probability, double value) => Chance(probability) ? value : null;

    private static T[] Several<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];

    private string? AnyBus() => buses.Length == 0 ? null : buses[random.Next(buses.Length)];

    private JobRequest Build(int size)
    {
        var units = Several(random.Next(2, 3 + size), NewUnit);
        var (leastMw, mostMw) = (units.Sum(unit => unit.MinMw), units.Sum(unit => unit.MaxMw));
        var level = Between(0.2, 0.7, 0.1);
        var demandMw = Several(intervals, _ =>
            Math.Max(10, Between(0, 10) + Math.Round((leastMw + (mostMw - leastMw) * (level + Between(-0.2, 0.2, 0.1))) / 10) * 10));
        var losses = kind >= MarketKind.Curved && Chance(0.5) ? NewLosses(units.Length) : null;
        var network = buses.Length > 0 ? NewNetwork(demandMw.Max(), mayHaveIslands: losses is null) : null;
        var minutes = Chance(0.5) ? 60 : random.GetItems<double>([5, 15, 30, 120], 1)[0];
        return new JobRequest
        {
            System = new PowerSystem
            {
                Units = units,
                Storage = Chance(0.4) ? Several(random.Next(1, 3), NewStore) : null,
                Losses = losses,
                Network = network,
            },
            DemandMw = demandMw,
            IntervalMinutes = minutes,
            Conditions = units.Where(_ => Chance(0.3)).ToDictionary(unit => unit.Id, NewConditions),
            LineConditions = network?.Lines.Where(_ => losses is null && Chance(0.1))
                .ToDictionary(line => line.Id, _ => new LineConditions { InService = Several(intervals, _ => Chance(0.6)) }),
            AllLineContingencies = network is not null && Chance(0.35) ? true : null,
            Reserves = Chance(0.4) ? Several(random.Next(1, 4), index => NewReserve(index, units, mostMw - leastMw)) : null,
            EmissionPolicies = Chance(0.4) ? NewPolicy(demandMw.Sum() * minutes / 60) : null,
            PenaltyPrices = Chance(0.5) ? NewPenalties() : null,
        };
    }

    private Unit NewUnit(int index)
    {
        var minMw = Chance(0.4) ? 0 : Between(index > 1 ? -20 : 0, 40);
        var maxMw = minMw + (index > 1 && Chance(0.05) ? 0 : Between(40, 160));
        var isNonConvex = kind == MarketKind.NonConvex && maxMw > minMw && Chance(0.7);
        var middleMw = minMw + Math.Round((maxMw - minMw) * Between(0.3, 0.7, 0.1));
        var unit = new Unit
        {
            Id = $"G{index + 1}",
            MinMw = minMw,
            MaxMw = maxMw,
            Bus = AnyBus(),
            Ramp = Chance(0.5) ? NewRamp(middleMw) : null,
            ProhibitedZones = isNonConvex && Chance(0.4)
                ? [new() { FromMw = middleMw - Between(5, 15, 5), ToMw = middleMw + Between(5, 15, 5) }]
                : null,
            Emissions = new Dictionary<string, EmissionCurve> { ["co2"] = NewEmissions() },
        };
        if (isNonConvex && Chance(0.25))
        {
            var lower = new Fuel { FromMw = minMw, ToMw = middleMw, Cost = NewCost(true) };
            return unit with { Fuels = [lower, new() { FromMw = middleMw, ToMw = maxMw, Cost = NewCost(true) }] };
        }

        var price = Between(-15, 50);
        var upperPrice = price + Between(isNonConvex ? -20 : 0, 20);
        OfferBand[] bands = [new() { ToMw = middleMw, PricePerMwh = price }, new() { ToMw = maxMw, PricePerMwh = upperPrice }];
        return maxMw > minMw && Chance(0.4) ? unit with { Offer = new Offer { Bands = bands } } : unit with { Cost = NewCost(isNonConvex) };
    }

    private QuadraticCost NewCost(bool isNonConvex) => new()
    {
        Quadratic = Chance(0.4) ? 0 : Between(isNonConvex ? -0.04 : 0, 0.1, 0.01),
        Linear = Between(-10, 50),
        Constant = Between(0, 200),
        ValvePoint = isNonConvex && Chance(0.5)
            ? new ValvePoint { Amplitude = Between(20, 150), Frequency = Between(0.03, 0.09, 0.01) }
            : null,
    };

    private Ramp NewRamp(double previousMw) => new()
    {
        PreviousMw = Maybe(0.5, previousMw),
        UpMwPerHour = Maybe(0.9, Between(20, 150)),
        DownMwPerHour = Maybe(0.9, Between(20, 150)),
        StartupMaxMw = Maybe(0.3, previousMw),
        ShutdownMaxMw = Maybe(0.3, previousMw),
    };

    private EmissionCurve NewEmissions() => new()
    {
        Linear = Between(0, 1, 0.5),
        Quadratic = kind >= MarketKind.Curved && Chance(0.5) ? Between(kind == MarketKind.NonConvex ? -0.002 : 0, 0.004, 0.001) : 0,
        Exponential = kind >= MarketKind.Curved && Chance(0.3) ? new ExponentialTerm { Scale = Between(0.5, 2, 0.5), Rate = 0.02 } : null,
    };

    private UnitConditions NewConditions(Unit unit) => Chance(0.5)
        ? new UnitConditions { Online = Several(intervals, _ => Chance(0.75)), PreviousOnline = Chance(0.7) }
        : new UnitConditions
        {
            AvailableMw = Several(intervals, _ => Math.Max(0, unit.MinMw + (unit.MaxMw - unit.MinMw) * Between(0.3, 0.9, 0.1))),
        };

    private Losses NewLosses(int count)
    {
        var roots = Several(count, _ => Several(count, _ => (random.NextDouble() - 0.3) * 0.2 / Math.Sqrt(count)));
        var tilt = kind == MarketKind.NonConvex && Chance(0.5) ? 0.005 : 0;
        return new Losses
        {
            BaseMva = 100,
            B = Several(count, i => Several(count, j => (roots[i].Zip(roots[j], (a, b) => a * b).Sum() - (i == j ? tilt : 0)) * 3 / count)),
            B0 = Several(count, _ => Between(-0.01, 0.01, 0.01)),
            B00 = Between(0, 0.01, 0.01),
        };
    }

    /// <summary>A random tree, and a few more lines, some of them parallel.</summary>
    private Network NewNetwork(double peakMw, bool mayHaveIslands) => new()
    {
        BaseMva = 100,
        Buses = Several(buses.Length, bus => new Bus { Id = buses[bus], DemandMw = bus == 0 ? 50 : Chance(0.3) ? 0 : Between(-5, 60) }),
        Lines = Several(buses.Length - 1 + random.Next(buses.Length + 1), index =>
        {
            var to = index + 1 < buses.Length ? index + 1 : random.Next(1, buses.Length);
            var limitMw = Maybe(0.7, 10 + Between(0.1 * peakMw, 0.6 * peakMw));
            var angleDegrees = Maybe(0.1, Between(3, 10, 1));
            return new Line
            {
                Id = $"L{index + 1}",
                From = buses[random.Next(to)],
                To = buses[to],
                Reactance = index >= buses.Length && Chance(0.05) ? -0.937 : Between(0.05, 0.2, 0.05),
                ShiftDegrees = Maybe(0.1, Between(-3, 3, 1)),
                LimitMw = limitMw,
                EmergencyLimitMw = Chance(0.5) ? limitMw * 1.5 : null,
                MinAngleDegrees = -angleDegrees,
                MaxAngleDegrees = angleDegrees,
                InService = !(mayHaveIslands && Chance(0.03)),
            };
        }),
    };

    private Storage NewStore(int index) => new()
    {
        Id = $"S{index + 1}",
        Bus = AnyBus(),
        MaxChargeMw = Between(10, 50),
        MaxDischargeMw = Between(10, 50),
        MinEnergyMwh = Between(0, 10),
        MaxEnergyMwh = Between(40, 80),
        ChargeEfficiency = Math.Min(1, Between(0.7, 1.1, 0.1)),
        DischargeEfficiency = Math.Min(1, Between(0.7, 1.1, 0.1)),
        InitialEnergyMwh = Between(10, 40),
        FinalEnergyMwh = Maybe(0.4, Between(20, 30)),
    };

    private Reserve NewReserve(int index, Unit[] units, double rangeMw) => new()
    {
        Id = $"R{index + 1}",
        Direction = Chance(0.6) ? ReserveDirection.Up : ReserveDirection.Down,
        RequirementMw = Several(intervals, _ => Between(0, 0.15 * rangeMw)),
        ResponseMinutes = Maybe(0.6, Between(10, 30)),
        EligibleUnits = Chance(0.3) ? [.. units.Skip(1).Select(unit => unit.Id)] : null,
        Offers = units.Skip(1).Where(_ => Chance(0.6))
            .ToDictionary(unit => unit.Id, _ => new ReserveOffer { PricePerMwh = Between(0, 10, 5), MaxMw = Maybe(0.3, Between(10, 40)) }),
    };

    private Dictionary<string, EmissionPolicy> NewPolicy(double demandMwh)
    {
        var capMass = Maybe(0.7, Between(0.4, 0.8, 0.1) * demandMwh);
        var pricePerMass = Maybe(capMass is null ? 1 : 0.3, Between(10, 30));
        return new() { ["co2"] = new EmissionPolicy { CapMass = capMass, PricePerMass = pricePerMass } };
    }

    private PenaltyPrices NewPenalties() => new()
    {
        UnservedPerMwh = Maybe(0.7, Chance(0.5) ? MostPricePerMwh : Between(40, 500)),
        SurplusPerMwh = Maybe(0.7, Between(0, 200)),
        RampExcessPerMwh = Maybe(0.5, Between(10, 300)),
        LineOverloadPerMwh = Maybe(0.5, Between(10, 1000)),
        ReserveShortfallPerMwh = Maybe(0.7, Between(10, 300)),
    };
}
