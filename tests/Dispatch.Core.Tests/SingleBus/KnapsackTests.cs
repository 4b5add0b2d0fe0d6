using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.SingleBus.Curves;
using Dispatch.Core.Solvers.SingleBus.Knapsack;
using Dispatch.Core.Solvers.SingleBus.Schedules;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.SingleBus;

/// <summary>The dynamic program on its own, where no tree can hide a false bound by finishing first.</summary>
public sealed class KnapsackTests
{
    [Fact]
    public void OnePassBoundsTheOptimumAtAnyPriceAndTolerance()
    {
        var tight = 0;
        for (var seed = 0; seed < 900; seed++)
        {
            var request = seed % 4 == 0 ? new RandomBus(seed).Strained(2, 4) : new RandomBus(seed).Request(2, 4);
            request = request with { System = request.System! with { Losses = null } };
            var leastCost = new ExhaustiveSearch(request).LeastCost(gridPoints: 6);
            if (double.IsInfinity(leastCost))
            {
                continue;
            }

            var costs = new ReducedCosts(new Fleet(Buses.ProblemOf(request)), price: seed % 50 - 20);
            var pass = new KnapsackPass(costs, allowance: 1.5 * (leastCost - costs.Floor) + 1, tolerance: seed % 2 == 0 ? 0.1 : 20);
            _ = pass.Run().Count();

            Assert.True(pass.LowerBound <= leastCost, $"Seed {seed}: {pass.LowerBound} is above {leastCost}.");
            tight += pass.LowerBound > leastCost - 1 ? 1 : 0;
        }

        Assert.InRange(tight, 400, 900);
    }

    [Fact]
    public void ItFindsAndProvesAStandardOptimumWithNoScheduleToStartFrom()
    {
        var fleet = new Fleet(Buses.ProblemOf(Requests.BuiltIn("valve-40").Request));
        var incumbent = new Incumbent(fleet, 1e-8, new SolveControl(TimeSpan.MaxValue, CancellationToken.None));
        var search = new KnapsackSearch(fleet, incumbent);

        _ = search.Run(price: 14).Count();

        Assert.Equal(121412.5355, incumbent.Cost, 1e-3);
        Assert.InRange(search.LowerBound, 121412.534, 121412.5356);
    }
}
