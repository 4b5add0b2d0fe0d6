using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.SingleBus;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.SingleBus;

/// <summary>
/// No bound may lie above a schedule that exhaustive search finds, and no schedule may lie further above its bound than the gap.
/// </summary>
public sealed class ProofTests
{
    private const double Gap = 1e-7;

    private static readonly SearchLimits[] Searches =
    [
        new(Gap, TreeHeadStart: long.MaxValue),
        new(Gap, TreeHeadStart: 0),
        new(Gap, NodeCapacity: 1, TreeHeadStart: long.MaxValue),
    ];

    [Theory]
    [InlineData(1, 2, 400, 1200)]
    [InlineData(3, 3, 30, 600)]
    [InlineData(4, 5, 1, 300)]
    public void MixedSystemsAreProven(int leastUnits, int mostUnits, int gridPoints, int systems)
    {
        var feasible = Enumerable.Range(0, systems)
            .Count(seed => Proves(new RandomBus(seed).Request(leastUnits, mostUnits), gridPoints, seed));

        Assert.InRange(feasible, systems / 2, systems - 1);
    }

    [Fact]
    public void StrainedSystemsAreProven()
    {
        var feasible = Enumerable.Range(0, 1200).Count(seed => Proves(new RandomBus(seed).Strained(1, 3), gridPoints: 20, seed));

        Assert.InRange(feasible, 400, 1100);
    }

    /// <summary>Copies are what the order of units prunes, and near copies are what it must not.</summary>
    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.002, 0)]
    [InlineData(0.002, 0.002)]
    public void NearCopiesAreProven(double costSpread, double sizeSpread)
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var request = new LargeBus(seed).Copies("valve-3", 2, costSpread, sizeSpread) with { DemandMw = 600 + 150 * seed };

            Assert.True(Proves(request, gridPoints: 1, seed));
        }
    }

    [Fact]
    public void BoundsHoldWhereverTheSearchIsCutShort()
    {
        for (var seed = 0; seed < 400; seed++)
        {
            var request = new RandomBus(seed).Request(3, 4);
            var leastCost = new ExhaustiveSearch(request).LeastCost(gridPoints: 3);

            var answer = Buses.Search(request, new SearchLimits(Gap, NodeBudget: 1 + seed % 5, TreeHeadStart: seed % 2));

            Assert.True(answer.LowerBoundPerHour <= leastCost + Rounding(leastCost), $"Seed {seed}.");
        }
    }

    /// <summary>Too large to search exhaustively, so each method's bound is held against the other's schedule.</summary>
    [Fact]
    public void TheTreeAndTheProgramAgreeOnLargerSystems()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var request = new LargeBus(seed).Copies(seed % 2 == 0 ? "valve-13" : "valve-40", 1, 0.02, 0.02);

            var (tree, program) = (Buses.Search(request, Searches[0]), Buses.Search(request, Searches[1]));

            Assert.Equal((StopReason.Gap, StopReason.Gap), (tree.StoppedBy, program.StoppedBy));
            Assert.True(tree.LowerBoundPerHour <= program.CostPerHour + Rounding(program.CostPerHour), $"Seed {seed}.");
            Assert.True(program.LowerBoundPerHour <= tree.CostPerHour + Rounding(tree.CostPerHour), $"Seed {seed}.");
        }
    }

    /// <returns>Whether the request has a schedule.</returns>
    private static bool Proves(JobRequest request, int gridPoints, int seed)
    {
        var leastCost = new ExhaustiveSearch(request).LeastCost(gridPoints);
        var checkedResult = Buses.Solve(request, Gap);
        var hours = (request.IntervalMinutes ?? 60) / 60;
        leastCost = Math.Min(leastCost, checkedResult.TotalCost / hours ?? double.PositiveInfinity);
        var isFeasible = double.IsFinite(leastCost);
        Assert.True(checkedResult.Outcome == (isFeasible ? Outcome.Optimal : Outcome.Infeasible), $"Seed {seed}: {checkedResult.Outcome}.");
        foreach (var limits in Searches)
        {
            var answer = Buses.Search(request, limits);
            var story = $"Seed {seed}, {limits}: {answer.StoppedBy}, {answer.LowerBoundPerHour} to {answer.CostPerHour}, not {leastCost}.";
            Assert.True(answer.StoppedBy == (isFeasible ? StopReason.Gap : StopReason.Infeasible), story);
            Assert.True(answer.LowerBoundPerHour <= leastCost + Rounding(leastCost), story);
            var allowedGap = Gap * Math.Max(1 / hours, Math.Abs(leastCost));
            Assert.True(!isFeasible || answer.CostPerHour - answer.LowerBoundPerHour <= allowedGap, story);
        }

        return isFeasible;
    }

    private static double Rounding(double cost) => 1e-8 + 1e-11 * Math.Abs(cost);
}
