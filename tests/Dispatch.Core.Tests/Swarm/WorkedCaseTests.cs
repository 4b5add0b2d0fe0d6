using Dispatch.Core.Model.Results;

namespace Dispatch.Core.Tests.Swarm;

/// <summary>Requests small enough to solve on paper.</summary>
public sealed class WorkedCaseTests
{
    /// <summary>Equal lines, so a MW from bus 1 puts 2/3 MW on L13 and a MW from bus 2 puts 1/3. Alone, L13 carries all of both.</summary>
    private const string Triangle = """
        "system": {
          "units": [{"id": "Cheap", "bus": "1", "minMw": 0, "maxMw": 300, "cost": {"linear": 10}},
                    {"id": "Dear", "bus": "2", "minMw": 0, "maxMw": 300, "cost": {"linear": 30}}],
          "network": {"baseMva": 100, "buses": [{"id": "1"}, {"id": "2"}, {"id": "3", "demandMw": 150}],
            "lines": [{"id": "L12", "from": "1", "to": "2", "reactance": 0.1, "emergencyLimitMw": 70},
                      {"id": "L23", "from": "2", "to": "3", "reactance": 0.1, "limitMw": 100, "emergencyLimitMw": 150},
                      {"id": "L13", "from": "1", "to": "3", "reactance": 0.1, "limitMw": 80, "emergencyLimitMw": 150}]}}
        """;

    private const string SlowAndFast = """
        "system": {"units": [
          {"id": "Slow", "minMw": 0, "maxMw": 200, "cost": {"linear": 40}, "ramp": {"previousMw": 0, "upMwPerHour": 30}},
          {"id": "Fast", "minMw": 0, "maxMw": 100, "cost": {"linear": 10}}]}
        """;

    [Theory]
    [InlineData(Triangle, 90 * 10 + 60 * 30)]
    [InlineData(Triangle + """, "contingencies": [{"line": "L13"}]""", 70 * 10 + 80 * 30)]
    [InlineData(Triangle + """, "lineConditions": {"L13": {"limitMw": [80, 60]}}""", 2700 + 30 * 10 + 120 * 30)]
    [InlineData(SlowAndFast + """, "demandMw": [100, 100, 180]""", (20 + 50 + 80) * 40 + (80 + 50 + 100) * 10)]
    [InlineData(SlowAndFast + """, "demandMw": [105, 110], "intervalMinutes": 15""", ((5 + 10) * 40 + 200 * 10) / 4.0)]
    public void It_finds_the_optimum_and_no_bound_passes_it(string fields, double optimum)
    {
        var (repaired, penalised) = (Swarms.SolveJson($"{{{fields}}}", Swarms.Repair), Swarms.SolveJson($"{{{fields}}}", Swarms.Penalty));

        Assert.Equal(optimum, repaired.TotalCost!.Value, tolerance: 1e-3);
        Assert.InRange(repaired.LowerBound!.Value, 0, optimum + 1e-6);
        Assert.InRange(penalised.TotalCost!.Value, optimum - 1e-3, optimum * 1.2);
    }

    [Fact]
    public void Each_island_meets_its_own_demand()
    {
        var result = Swarms.SolveJson("""
            {"system": {
              "units": [{"id": "A", "bus": "1", "minMw": 0, "maxMw": 300, "cost": {"linear": 10}},
                        {"id": "B", "bus": "2", "minMw": 0, "maxMw": 300, "cost": {"linear": 30}}],
              "network": {"baseMva": 100, "buses": [{"id": "1", "demandMw": 20}, {"id": "2", "demandMw": 50}, {"id": "Dead"}]}}}
            """, Swarms.Repair);

        Assert.Equal(20 * 10 + 50 * 30, result.TotalCost!.Value, tolerance: 1e-4);
    }

    [Fact]
    public void A_ramp_that_ends_on_the_far_edge_of_a_zone_gets_there_despite_rounding()
    {
        // In floating point, 0.7 + 0.1 is less than 0.8.
        var result = Swarms.SolveJson("""
            {"demandMw": 0.8, "system": {"units": [{"id": "A", "minMw": 0, "maxMw": 1, "cost": {"linear": 10},
              "ramp": {"previousMw": 0.7, "upMwPerHour": 0.1}, "prohibitedZones": [{"fromMw": 0.5, "toMw": 0.8}]}]}}
            """, Swarms.Repair);

        Assert.Equal(8, result.TotalCost!.Value, tolerance: 1e-5);
    }

    [Theory]
    [InlineData(SlowAndFast + """, "demandMw": 170""", 0, 40)]
    [InlineData(SlowAndFast + """, "demandMw": 90, "conditions": {"Slow": {"minMw": 55}}""", 0, 25)]
    [InlineData(SlowAndFast + """, "demandMw": [100, 100, 200]""", 2, 10)]
    [InlineData(Triangle + """, "demandMw": 190""", 0, 10)]
    public void A_request_that_cannot_be_met_is_proven_so_and_explained(string fields, int interval, double shortfallMw)
    {
        foreach (var options in new[] { Swarms.Repair, Swarms.Penalty })
        {
            var result = Swarms.SolveJson($"{{{fields}}}", options);

            Assert.Equal((Outcome.Infeasible, StopReason.Infeasible), (result.Outcome, result.StoppedBy));
            Assert.Equal(interval, result.Diagnosis[0].Interval);
            Assert.Equal(shortfallMw, result.Diagnosis.Sum(diagnosis => diagnosis.ShortfallMw), tolerance: 1e-4);
        }
    }
}
