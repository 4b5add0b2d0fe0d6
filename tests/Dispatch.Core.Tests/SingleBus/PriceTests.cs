using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.SingleBus;

public sealed class PriceTests
{
    private const string CheapAndDear = """
        {"id": "A", "minMw": 0, "maxMw": 100, "cost": {"linear": 10}}, {"id": "B", "minMw": 0, "maxMw": 100, "cost": {"linear": 50}}
        """;

    [Theory]
    [InlineData(0, 10, PriceBasis.NextMw)]
    [InlineData(100, 50, PriceBasis.NextMw)]
    [InlineData(200, 50, PriceBasis.LastMw)]
    public void AKinkHasThePriceOfTheNextMwOrElseTheLast(double demandMw, double price, PriceBasis basis)
    {
        var interval = Buses.Solve(demandMw, CheapAndDear).Intervals![0];

        Assert.Equal((price, basis), (interval.PricePerMwh, interval.PriceBasis));
    }

    [Fact]
    public void ThereIsNoPriceWhereNoUnitCanMove()
    {
        var result = Buses.Solve(40, """{"id": "A", "minMw": 40, "maxMw": 40, "cost": {"linear": 10}}""");

        Assert.Equal((Outcome.Optimal, null), (result.Outcome, result.Intervals![0].PricePerMwh));
    }

    [Theory]
    [InlineData("coelho-15", 12.0323)]
    [InlineData("coelho-20", 20.9575)]
    public void ThePapersSystemsHaveTheirKnownPrices(string id, double price) =>
        Assert.Equal(price, Buses.Solve(Requests.BuiltIn(id).Request).Intervals![0].PricePerMwh!.Value, 1e-4);

    [Fact]
    public void PricesAgreeWithFiniteDifferencesUnderTheSameChoices()
    {
        const double StepMw = 1e-4;
        string[] standard = ["zones-6", "valve-3", "valve-13", "valve-40", "multifuel-10", "emission-10"];
        var requests = Enumerable.Range(0, 600).Select(seed => new RandomBus(seed).Request(1, 8) with { IntervalMinutes = null })
            .Concat(standard.Select(id => Requests.BuiltIn(id).Request));
        List<PriceBasis?> bases = [];
        foreach (var (index, request) in requests.Index())
        {
            var result = Buses.Solve(request);
            if (result.Intervals?[0] is not { PricePerMwh: { } price } interval)
            {
                continue;
            }

            var held = WithChoicesHeld(request, result.OutputMw());
            double? Slope(double stepMw) =>
                (Buses.Solve(held with { DemandMw = request.DemandMw![0] + stepMw }, 1e-12).TotalCost - result.TotalCost) / stepMw;
            var next = Slope(StepMw);
            Assert.True(interval.PriceBasis == (next is null ? PriceBasis.LastMw : PriceBasis.NextMw), $"Request {index}.");
            var slope = next ?? Slope(-StepMw);
            Assert.True(Math.Abs(slope - price ?? 1) < 2e-3, $"Request {index}: the price is {price}, and the cost's slope {slope}.");
            bases.Add(interval.PriceBasis);
        }

        Assert.True(bases.Count > 450 && bases.Contains(PriceBasis.LastMw));
    }

    [Fact]
    public void EveryUnitIsEitherHeldOrAtThePrice()
    {
        var held = new HashSet<UnitLimit>();
        for (var seed = 0; seed < 1500; seed++)
        {
            var interval = Buses.Solve(new RandomBus(seed).Request(2, 12)).Intervals?[0];
            foreach (var unit in interval?.Units ?? [])
            {
                var ownPrice = unit.IncrementalCostPerMwh * (unit.PenaltyFactor ?? 1);
                Assert.True(unit.LimitedBy is not null || Math.Abs(ownPrice - interval!.PricePerMwh ?? 1) < 1e-6, $"Seed {seed}, {unit}.");
                held.UnionWith(unit.LimitedBy is { } limit ? [limit] : []);
            }
        }

        Assert.Equal(Enum.GetValues<UnitLimit>().Except([UnitLimit.Reserve]).Order(), held.Order());
    }

    [Fact]
    public void HeldUnitsSitExactlyOnWhatHoldsThem()
    {
        var units = Buses.Solve(400, """
            {"id": "max", "minMw": 0, "maxMw": 50.1, "cost": {"linear": 1}},
            {"id": "min", "minMw": 20.3, "maxMw": 90, "cost": {"linear": 99}},
            {"id": "ramp", "minMw": 0, "maxMw": 90, "cost": {"linear": 1}, "ramp": {"previousMw": 30, "upMwPerHour": 7}},
            {"id": "zone", "minMw": 0, "maxMw": 90, "cost": {"quadratic": 0.2}, "prohibitedZones": [{"fromMw": 48.7, "toMw": 70}]},
            {"id": "valve", "minMw": 0, "maxMw": 90, "cost": {"quadratic": 0.2, "valvePoint": {"amplitude": 200, "frequency": 0.0625}}},
            {"id": "free", "minMw": 0, "maxMw": 900, "cost": {"linear": 20}}
            """).Intervals![0].Units;

        (UnitLimit?, double)[] expected =
        [
            (UnitLimit.Max, 50.1), (UnitLimit.Min, 20.3), (UnitLimit.Ramp, 37), (UnitLimit.Zone, 48.7),
            (UnitLimit.ValvePoint, 16 * Math.PI),
        ];
        Assert.Equal(expected, units.SkipLast(1).Select(unit => (unit.LimitedBy, unit.OutputMw)));
        Assert.Null(units[^1].LimitedBy);
    }

    /// <summary>Holds each unit close to its output, and on its side of any jump in its cost.</summary>
    private static JobRequest WithChoicesHeld(JobRequest request, double[] outputMw)
    {
        const double RoomMw = 1e-3;
        var reference = new ExhaustiveSearch(request);
        var conditions = new Dictionary<string, UnitConditions>();
        foreach (var (unit, mw) in request.System!.Units.Zip(outputMw).Where(pair => pair.First.Online != false))
        {
            double Limit(double otherMw) =>
                Math.Abs(reference.Cost(unit, otherMw) - reference.Cost(unit, mw)) < 200 * RoomMw ? otherMw : mw;
            conditions[unit.Id] = new UnitConditions { MinMw = Limit(mw - RoomMw), MaxMw = Limit(mw + RoomMw) };
        }

        return request with { Conditions = conditions };
    }
}
