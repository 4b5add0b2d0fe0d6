using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.SingleBus;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.SingleBus;

public sealed class StandardSystemTests
{
    /// <summary>The node budgets guard the strength of the bounds without timing anything.</summary>
    [Theory]
    [InlineData("coelho-15", 32704.4501, 5)]
    [InlineData("coelho-20", 62456.6331, 5)]
    [InlineData("zones-6", 15449.8995, 5)]
    [InlineData("valve-3", 8234.0717, 100)]
    [InlineData("valve-13", 17963.8292, 500)]
    [InlineData("valve-13-2520", 24169.9177, 500)]
    [InlineData("valve-40", 121412.5355, 500)]
    [InlineData("korea-140", 1658002.7253, 5)]
    [InlineData("multifuel-10", 623.82656, 50)]
    [InlineData("emission-10", 111497.6308, 5)]
    public void ThePublishedOptimumIsProven(string id, double optimum, int nodeBudget)
    {
        var answer = Buses.Search(Requests.BuiltIn(id).Request, new SearchLimits(1e-6, nodeBudget));

        Assert.Equal(StopReason.Gap, answer.StoppedBy);
        Assert.Equal(optimum, answer.CostPerHour, 1e-4);
        Assert.InRange(answer.LowerBoundPerHour, optimum * (1 - 1.001e-6), optimum + 1e-4);
    }

    [Theory]
    [InlineData("valve-40", 10, 0, 0)]
    [InlineData("valve-40", 10, 0.001, 0)]
    [InlineData("valve-40", 25, 0.001, 0.001)]
    [InlineData("valve-13", 6, 0.03, 0)]
    [InlineData("multifuel-10", 32, 0.001, 0)]
    public void ManyNearCopiesNeedFewNodes(string id, int copies, double costSpread, double sizeSpread)
    {
        var request = new LargeBus(1).Copies(id, copies, costSpread, sizeSpread);

        Assert.Equal(StopReason.Gap, Buses.Search(request, new SearchLimits(1e-6, NodeBudget: 5_000)).StoppedBy);
    }

    [Fact]
    public void TenThousandConvexUnitsShareOnePriceAtTheRoot()
    {
        var request = new LargeBus(1).Quadratics(10_000);

        var answer = Buses.Search(request, new SearchLimits(1e-9, NodeBudget: 1));

        Assert.Equal(StopReason.Gap, answer.StoppedBy);
        Assert.All(request.System!.Units.Zip(answer.OutputMw!), pair =>
        {
            var (unit, cost) = (pair.First, pair.First.Cost!);
            Assert.Equal(Math.Clamp((answer.PricePerMwh - cost.Linear) / (2 * cost.Quadratic), unit.MinMw, unit.MaxMw), pair.Second, 1e-5);
        });
    }

    [Fact]
    public void AnExtraPriceActsAsAHigherLinearCost()
    {
        var bus = Buses.ProblemOf(Requests.BuiltIn("valve-13").Request);
        bus = bus with { ExtraPricePerMwh = Array.ConvertAll(bus.States, _ => -30.0) };

        var answer = BusSolver.Solve(bus, new SearchLimits(1e-9), new SolveControl(TimeSpan.MaxValue, CancellationToken.None));

        Assert.Equal(17963.8292 - 30 * 1800, answer.CostPerHour, 1e-4);
    }

    [Fact]
    public void ACancelKeepsTheBestScheduleAndAnHonestBound()
    {
        var result = new DispatchRun(Requests.BuiltIn("valve-40")).Solve(new CancellationToken(canceled: true));

        Assert.Equal((Outcome.Feasible, StopReason.Cancel), (result.Outcome, result.StoppedBy));
        Assert.True(result.LowerBound < 121412.5355 && result.TotalCost > 121412.5355);
    }

    [Fact]
    public void ATimeLimitKeepsTheBestScheduleAndAnHonestBound()
    {
        var result = new DispatchRun(Requests.BuiltIn("coelho-15"), TimeSpan.Zero).Solve(TestContext.Current.CancellationToken);

        Assert.Equal((Outcome.Feasible, StopReason.TimeLimit), (result.Outcome, result.StoppedBy));
        Assert.True(result.LowerBound < 32704.4501 && result.TotalCost > 32704.45);
    }
}
