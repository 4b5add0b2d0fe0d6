using Dispatch.Core.Model.Results;

namespace Dispatch.Core.Tests.SingleBus;

/// <summary>Within 1e-6 MW of an edge, the solver and the checker must still agree on what is allowed and what it costs.</summary>
public sealed class ToleranceTests
{
    [Theory]
    [InlineData(100.0000004, Outcome.Optimal)]
    [InlineData(100.000002, Outcome.Infeasible)]
    public void ADemandMissedOnlyByRoundingIsMet(double demandMw, Outcome outcome) =>
        Assert.Equal(outcome, Buses.Solve(demandMw, """{"id": "A", "minMw": 0, "maxMw": 100, "cost": {"linear": 10}}""").Outcome);

    [Theory]
    [InlineData(100, 1000)]
    [InlineData(100.0000001, 1000)]
    [InlineData(100.0000009, 1000)]
    [InlineData(100.000002, 2000)]
    public void TheCheaperFuelAppliesUpToTheTolerance(double demandMw, double cost)
    {
        var result = Buses.Solve(demandMw, """
            {"id": "A", "minMw": 0, "maxMw": 200, "fuels": [
                {"fromMw": 0, "toMw": 100, "cost": {"linear": 10}}, {"fromMw": 100, "toMw": 200, "cost": {"linear": 20}}]}
            """);

        Assert.Equal(Outcome.Optimal, result.Outcome);
        Assert.Equal(cost, result.TotalCost!.Value, 1e-3);
    }

    [Fact]
    public void TheRoundingOfAVastPriceDoesNotKeepTheGapOpen() =>
        Assert.Equal(Outcome.Optimal, Buses.Solve(0, """{"id": "A", "minMw": 0, "maxMw": 100, "cost": {"linear": 1e9}}""").Outcome);

    [Fact]
    public void AZoneThatBeginsJustBelowTheMinimumLeavesTheUnitAtItsMinimum() => Assert.Equal([10, 50], Buses.Solve(60, """
        {"id": "A", "minMw": 10, "maxMw": 100, "cost": {"linear": 90}, "prohibitedZones": [{"fromMw": 9.9999996, "toMw": 40}]},
        {"id": "B", "minMw": 0, "maxMw": 100, "cost": {"linear": 10}}
        """).OutputMw());
}
