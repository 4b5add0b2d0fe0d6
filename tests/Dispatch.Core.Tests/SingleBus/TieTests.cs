using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.SingleBus;

public sealed class TieTests
{
    [Fact]
    public void UnitsAtOnePriceShareBySize() => Assert.Equal([25, 75, 50], Buses.Solve(150, """
        {"id": "A", "minMw": 0, "maxMw": 100, "cost": {"linear": 20}},
        {"id": "B", "minMw": 0, "maxMw": 300, "cost": {"linear": 20}},
        {"id": "C", "minMw": 0, "maxMw": 50, "cost": {"linear": 5}}
        """).OutputMw(), Buses.Near);

    [Fact]
    public void TheSizeOfAnOfferIsThatOfItsBandsAtThePrice() => Assert.Equal([70, 30], Buses.Solve(100, """
        {"id": "A", "minMw": 0, "maxMw": 200, "offer": {"bands": [
            {"toMw": 50, "pricePerMwh": 5}, {"toMw": 60, "pricePerMwh": 20},
            {"toMw": 90, "pricePerMwh": 20}, {"toMw": 200, "pricePerMwh": 30}]}},
        {"id": "B", "minMw": 0, "maxMw": 60, "cost": {"linear": 20}}
        """).OutputMw(), Buses.Near);

    [Fact]
    public void FreePowerIsSharedBySizeWhateverItsLosses()
    {
        var outputMw = Buses.Solve(
            150,
            """{"id": "A", "minMw": 0, "maxMw": 100, "cost": {}}, {"id": "B", "minMw": 0, "maxMw": 300, "cost": {}}""",
            """{"baseMva": 100, "b": [[0.02, 0], [0, 0.01]]}""").OutputMw();

        Assert.Equal(3 * outputMw[0], outputMw[1], 1e-6);
    }

    [Fact]
    public void SharingKeepsOutOfZones()
    {
        var result = Buses.Solve(100, """
            {"id": "A", "minMw": 0, "maxMw": 100, "cost": {"linear": 20}, "prohibitedZones": [{"fromMw": 30, "toMw": 60}]},
            {"id": "B", "minMw": 0, "maxMw": 100, "cost": {"linear": 20}}
            """);

        Assert.Equal(2000, result.TotalCost!.Value, 1e-8);
        Assert.NotInRange(result.OutputMw()[0], 30.001, 59.999);
    }

    [Fact]
    public void TheOrderOfAMarketsOffersChangesNoOutput()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var request = new LargeBus(seed).Offers(300, bands: 8, fallChance: 0);
            var reversed = request with { System = request.System! with { Units = [.. request.System.Units.Reverse()] } };

            Assert.Equal(Buses.Solve(request).OutputMw(), Buses.Solve(reversed).OutputMw().Reverse(), Buses.Near);
        }
    }
}
