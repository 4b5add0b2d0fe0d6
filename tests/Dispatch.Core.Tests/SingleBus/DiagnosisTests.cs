using Dispatch.Core.Model.Results;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.SingleBus;

public sealed class DiagnosisTests
{
    private const string Pair = """
        {"id": "A", "minMw": 30, "maxMw": 100, "cost": {"linear": 10}}, {"id": "B", "minMw": 20, "maxMw": 100, "cost": {"linear": 20}}
        """;

    [Fact]
    public void TooLittleCapacityCountsTheLosses() => AssertDiagnosis(
        Buses.Solve(199, Pair, """{"baseMva": 100, "b": [[0.02, 0], [0, 0.01]]}"""),
        ConstraintKind.Capacity, ["A", "B"], 2, "at most 197 MW after 3 MW of losses");

    /// <summary>P − P²/100 peaks at 25 MW, when the unit makes 50 MW.</summary>
    [Fact]
    public void CapacityPeaksWhereMarginalLossesReachAll() => AssertDiagnosis(
        Buses.Solve(30, """{"id": "A", "minMw": 0, "maxMw": 90, "cost": {}}""", """{"baseMva": 1, "b": [[0.01]]}"""),
        ConstraintKind.Capacity, ["A"], 5, "at most 25 MW");

    [Fact]
    public void TooMuchMinimumGeneration() =>
        AssertDiagnosis(Buses.Solve(45, Pair), ConstraintKind.MinimumGeneration, ["A", "B"], 5, "at least 50 MW");

    [Theory]
    [InlineData(10, 25, "rise only to 25 MW")]
    [InlineData(130, 15, "fall only to 115 MW")]
    public void ARampThatCannotReachTheRange(double previousMw, double shortfallMw, string words) => AssertDiagnosis(
        Buses.Solve(80, $$"""
            {"id": "A", "minMw": 50, "maxMw": 100, "cost": {},
             "ramp": {"previousMw": {{previousMw}}, "upMwPerHour": 15, "downMwPerHour": 15} }
            """),
        ConstraintKind.Ramp, ["A"], shortfallMw, words);

    [Fact]
    public void ARampThatCannotLeaveAZone() => AssertDiagnosis(
        Buses.Solve(50, """
            {"id": "A", "minMw": 0, "maxMw": 100, "cost": {}, "prohibitedZones": [{"fromMw": 30, "toMw": 80}],
             "ramp": {"previousMw": 50, "upMwPerHour": 5, "downMwPerHour": 5}}
            """),
        ConstraintKind.Ramp, ["A"], 15, "zone from 30 MW to 80 MW");

    [Fact]
    public void DemandBetweenZones() => AssertDiagnosis(
        Buses.Solve(53, """
            {"id": "A", "minMw": 0, "maxMw": 100, "cost": {}, "prohibitedZones": [{"fromMw": 40, "toMw": 60}]},
            {"id": "B", "minMw": 0, "maxMw": 10, "cost": {}}
            """),
        ConstraintKind.Zone, ["A"], 3, "50 MW or 60 MW");

    /// <summary>Every total is a multiple of 10 MW, which a tree alone would need some 2⁶⁰ nodes to find out.</summary>
    [Fact]
    public void DemandBetweenTheTotalsOfManyBlocks()
    {
        var numbers = Enumerable.Range(1, 60).ToArray();
        var blocks = numbers.Select(k => $$"""
            {"id": "G{{k}}", "minMw": 0, "maxMw": {{10 * k}}, "cost": {"linear": 10},
             "prohibitedZones": [{"fromMw": 0, "toMw": {{10 * k}} }]}
            """);

        AssertDiagnosis(
            Buses.Solve(9004, string.Join(',', blocks)), ConstraintKind.Zone, [.. numbers.Select(k => $"G{k}")], 4, "9000 MW or 9010 MW");
    }

    [Fact]
    public void OfflineUnitsAreNamedWhereThereAreNoOthers() => AssertDiagnosis(
        Buses.Solve(5, """{"id": "A", "minMw": 0, "maxMw": 9, "cost": {}, "online": false}"""),
        ConstraintKind.Capacity, ["A"], 5, "Offline: A.");

    [Fact]
    public void MovingDemandByTheShortfallMakesARandomSystemFeasible()
    {
        var kinds = new HashSet<ConstraintKind>();
        for (var seed = 0; seed < 2000; seed++)
        {
            var request = seed % 2 == 0 ? new RandomBus(seed).Request(1, 4) : new RandomBus(seed).Strained(1, 4);
            if (Buses.Solve(request).Diagnosis is not [{ Kind: not ConstraintKind.Ramp } diagnosis])
            {
                continue;
            }

            bool IsFeasible(double moveMw) => Buses.Solve(request with { DemandMw = request.DemandMw![0] + moveMw }).Intervals is not null;
            var shortfallMw = diagnosis.ShortfallMw;
            Assert.True(IsFeasible(shortfallMw) || IsFeasible(-shortfallMw), $"Seed {seed}: {diagnosis.Message}");
            Assert.False(IsFeasible(0.99 * shortfallMw) || IsFeasible(-0.99 * shortfallMw), $"Seed {seed}: {diagnosis.Message}");
            kinds.Add(diagnosis.Kind);
        }

        Assert.Equal([ConstraintKind.Capacity, ConstraintKind.MinimumGeneration, ConstraintKind.Zone], kinds.Order());
    }

    private static void AssertDiagnosis(DispatchResult result, ConstraintKind kind, string[] elements, double shortfallMw, string words)
    {
        Assert.Equal(Outcome.Infeasible, result.Outcome);
        var diagnosis = Assert.Single(result.Diagnosis);
        Assert.Equal(kind, diagnosis.Kind);
        Assert.Equal(elements, diagnosis.Elements);
        Assert.Equal(shortfallMw, diagnosis.ShortfallMw, 1e-8);
        Assert.Contains(words, diagnosis.Message, StringComparison.Ordinal);
    }
}
