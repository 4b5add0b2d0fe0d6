using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Reporting;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Problem;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.Reporting;

/// <summary>What a solver claims, set against what reaches the user.</summary>
public class ResultBuilderTests
{
    private const string OneUnit = """
        {"system": {"units": [{"id": "A", "minMw": 0, "maxMw": 200, "cost": {"linear": 10}}]}, "demandMw": 100}
        """;

    [Theory]
    [InlineData(999.9995, Outcome.Optimal, StopReason.Gap)]
    [InlineData(999.998, Outcome.Feasible, StopReason.Iterations)]
    [InlineData(null, Outcome.Feasible, StopReason.Iterations)]
    public void Only_a_bound_within_the_gap_makes_a_schedule_optimal(double? lowerBound, Outcome outcome, StopReason stoppedBy)
    {
        var result = Build(OneUnit, Claim(100) with { LowerBound = lowerBound });

        Assert.Equal((outcome, stoppedBy, lowerBound), (result.Outcome, result.StoppedBy, result.LowerBound));
    }

    [Fact]
    public void A_schedule_that_misses_demand_is_never_returned() =>
        Assert.Throws<SolverFaultException>(() => Build(OneUnit, Claim(99.99999)));

    [Fact]
    public void A_bound_above_a_checked_cost_is_never_returned() =>
        Assert.Throws<SolverFaultException>(() => Build(OneUnit, Claim(100) with { LowerBound = 1000.01 }));

    [Fact]
    public void A_checked_schedule_refutes_a_claim_of_infeasibility() =>
        Assert.Throws<SolverFaultException>(() => Build(OneUnit, Claim(100) with { StoppedBy = StopReason.Infeasible }));

    [Fact]
    public void Running_out_of_time_proves_nothing()
    {
        var result = Build(OneUnit, new Solution { StoppedBy = StopReason.TimeLimit, LowerBound = 900 });

        Assert.Equal((Outcome.NoSolution, 900, null), (result.Outcome, result.LowerBound, result.TotalCost));
    }

    [Theory]
    [InlineData(""" "cost": {"quadratic": 0.1, "linear": 3} """, 50, null, 13)]
    [InlineData(""" "cost": {"linear": 3} """, 10, UnitLimit.Min, 3)]
    [InlineData(""" "cost": {"linear": 3} """, 100, UnitLimit.Max, 3)]
    [InlineData(""" "cost": {"linear": 3}, "ramp": {"previousMw": 30, "upMwPerHour": 20} """, 50, UnitLimit.Ramp, 3)]
    [InlineData(""" "cost": {"linear": 3}, "prohibitedZones": [{"fromMw": 20, "toMw": 50}] """, 50, UnitLimit.Zone, 3)]
    [InlineData(
        """ "cost": {"linear": 3, "valvePoint": {"amplitude": 40, "frequency": 0.1}} """, 10 + 10 * Math.PI, UnitLimit.ValvePoint, 7)]
    [InlineData(""" "offer": {"bands": [{"toMw": 50, "pricePerMwh": 2}, {"toMw": 100, "pricePerMwh": 6}]} """, 50, UnitLimit.Breakpoint, 6)]
    public void A_unit_tells_its_slope_and_what_holds_it(string fields, double outputMw, UnitLimit? limitedBy, double slopePerMwh)
    {
        var request = $$"""{"system": {"units": [{"id": "A", "minMw": 10, "maxMw": 100, {{fields}}}]}, "demandMw": {{outputMw}}}""";

        var unit = Build(request, Claim(outputMw)).Intervals![0].Units[0];

        Assert.Equal(limitedBy, unit.LimitedBy);
        Assert.Equal(slopePerMwh, unit.IncrementalCostPerMwh!.Value, 1e-9);
    }

    [Fact]
    public void The_penalty_factor_is_one_over_the_share_of_a_further_MW_that_arrives()
    {
        var result = Build("""
            {"system": {"units": [{"id": "A", "minMw": 0, "maxMw": 200, "cost": {}}], "losses": {"baseMva": 100, "b": [[0.1]]}},
                "demandMw": 90}
            """, Claim(100));

        Assert.Equal(1.25, result.Intervals![0].Units[0].PenaltyFactor!.Value, 1e-12);
    }

    [Fact]
    public void A_bus_price_splits_into_the_demand_weighted_price_and_the_rest()
    {
        var result = Build("""
            {"system": {"units": [{"id": "A", "bus": "a", "minMw": 0, "maxMw": 200, "cost": {}}],
                        "network": {"baseMva": 100, "buses": [{"id": "a", "demandMw": 25}, {"id": "b", "demandMw": 75}],
                                    "lines": [{"id": "L", "from": "a", "to": "b", "reactance": 0.1, "limitMw": 75}]}}}
            """, Claim(100) with { Prices = new Prices([[10, 50]], [PriceBasis.Dual]) { LinePerMwh = [[40]] } });

        var interval = result.Intervals![0];
        Assert.Equal(40, interval.PricePerMwh);
        Assert.Equal([(10, 40, -30), (50, 40, 10)], interval.Buses!.Select(bus => (bus.PricePerMwh, bus.Energy, bus.Congestion)));
        Assert.Equal(new LineResult("L", FlowMw: 75, LoadingPercent: 100, ShadowPricePerMwh: 40), interval.Lines![0]);
    }

    private static Solution Claim(double outputMw) => new() { StoppedBy = StopReason.Gap, Schedule = new Schedule([[outputMw]]) };

    private static DispatchResult Build(string request, Solution solution) =>
        ResultBuilder.Build(new DispatchProblem(Requests.Parse(request)), SolverSettings.Of(null), solution);
}
