using Dispatch.Core.Model;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.General.Components.Lines;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.General;

public class CongestionTests
{
    [Theory]
    [InlineData(1, 5, 500, false)]
    [InlineData(2, 40, 5, true)]
    [InlineData(3, 120, 1, true)]
    [InlineData(4, 120, 0.01, true)]
    public void A_planted_optimum_is_found_with_its_prices(int seed, int bindingLines, double spareMw, bool needsFlows)
    {
        var grid = new PlantedGrid(seed, bindingLines, spareMw);
        var request = new JobRequest { System = grid.System };

        var interval = Solves.Optimum(request).Intervals![0];

        var prices = interval.Buses!.ToDictionary(bus => bus.Id, bus => bus.PricePerMwh!.Value);
        Assert.All(interval.Units, (unit, i) => Assert.Equal(grid.OutputMw[i], unit.OutputMw, 1e-4));
        Assert.All(grid.System.Units, (unit, i) => Assert.Equal(grid.UnitPricePerMwh[i], prices[unit.Bus!], 1e-5));
        Assert.Equal(needsFlows ? GridForm.Flows : GridForm.ShiftFactors, Solves.Root(request, startsOnFlows: false).Form);
    }

    /// <summary>There is next to no room inside the limits, and the multipliers are far from unique.</summary>
    [Theory]
    [InlineData(5, 1e-4)]
    [InlineData(6, 0)]
    public void With_every_line_at_its_limit_the_optimum_is_still_proven(int seed, double spareMw)
    {
        var grid = new PlantedGrid(seed, bindingLines: 150, spareMw);
        var cost = grid.System.Units.Zip(grid.OutputMw, (unit, mw) => (unit.Cost!.Quadratic * mw + unit.Cost.Linear) * mw).Sum();

        Assert.Equal(cost, Solves.Optimum(new JobRequest { System = grid.System }).TotalCost!.Value, 1e-8 * cost);
    }

    [Fact]
    public void A_penalty_above_every_shadow_price_changes_nothing()
    {
        var grid = new PlantedGrid(seed: 7, bindingLines: 120, spareMw: 1);

        var result = Solves.Optimum(new JobRequest { System = grid.System, PenaltyPrices = new PenaltyPrices { LineOverloadPerMwh = 25 } });

        Assert.Empty(result.Violations);
        Assert.All(result.Intervals![0].Units, (unit, i) => Assert.Equal(grid.OutputMw[i], unit.OutputMw, 1e-4));
    }

    [Fact]
    public void A_congested_grid_that_cannot_reach_a_load_names_the_line()
    {
        var system = new PlantedGrid(seed: 8, bindingLines: 120, spareMw: 5).System;
        var network = system.Network! with
        {
            Buses = [.. system.Network.Buses.Skip(1), system.Network.Buses[0] with { DemandMw = 0 }, new() { Id = "Far", DemandMw = 30 }],
            Lines = [.. system.Network.Lines, new() { Id = "Spur", From = "0", To = "Far", Reactance = 0.1, LimitMw = 18 }],
        };

        var result = Solves.Result(new JobRequest { System = system with { Network = network } });

        var reason = Assert.Single(result.Diagnosis);
        Assert.Equal((Outcome.Infeasible, ConstraintKind.LineLimit, "Spur"), (result.Outcome, reason.Kind, Assert.Single(reason.Elements)));
        Assert.Equal(12, reason.ShortfallMw, 1e-6);
    }

    [Fact]
    public void Flows_and_shift_factors_give_the_same_relaxation()
    {
        var requests = Enumerable.Range(0, 400).Select(seed => RandomMarket.Request(seed, MarketKind.Convex, size: 6));
        Assert.All(requests.Where(request => request.System!.Network is not null), request =>
        {
            var (dense, sparse) = (Solves.Root(request, startsOnFlows: false).Root, Solves.Root(request, startsOnFlows: true).Root);

            Assert.Equal(dense?.Status, sparse?.Status);
            if (dense is { Status: RelaxedStatus.Solved, IsFeasible: true } && sparse is { IsFeasible: true })
            {
                Assert.Equal(dense.Objective, sparse.Objective, 1e-3);
                Assert.Equal(dense.Objective, sparse.Bound, 1e-3);
            }
        });
    }

    /// <summary>The angle needs 87 MW on a line rated for 10, which no range of a column can express.</summary>
    [Fact]
    public void Flows_that_break_a_limit_give_way_to_shift_factors()
    {
        var request = Requests.Parse("""
            {"system": {
              "units": [{"id": "A", "bus": "1", "minMw": 0, "maxMw": 200, "cost": {"linear": 10}},
                        {"id": "B", "bus": "2", "minMw": 0, "maxMw": 200, "cost": {"linear": 40}}],
              "network": {"baseMva": 100, "buses": [{"id": "1"}, {"id": "2", "demandMw": 150}],
                          "lines": [{"id": "L", "from": "1", "to": "2", "reactance": 0.1, "limitMw": 10, "minAngleDegrees": 5}]}}}
            """).Request;

        var (root, form) = Solves.Root(request, startsOnFlows: true);

        Assert.Equal((RelaxedStatus.Infeasible, GridForm.OnlyShiftFactors), (root?.Status, form));
    }

    [Fact]
    public void A_total_demand_that_is_spread_over_buses_comes_back_as_given()
    {
        double[] demandMw = [.. Enumerable.Range(390, 20).Select(mw => (double)mw)];

        var result = Solves.Optimum(Requests.BuiltIn("grid-6").Request with { DemandMw = demandMw });

        Assert.Equal(demandMw, result.Intervals!.Select(interval => interval.DemandMw));
    }

    /// <summary>The costs are HiGHS's.</summary>
    [Theory]
    [InlineData("1354_pegase", 1.3, 10, 1_396_704.3847)]
    [InlineData("2869_pegase", 1.05, 1, 3_106_915.6622)]
    [InlineData("2869_pegase", 1, 1e-4, 3_320_917.5641)]
    [InlineData("2869_pegase", 1.01, 0, 3_273_614.7210)]
    public void A_published_grid_with_tight_limits_is_proven(string name, double factor, double marginMw, double cost)
    {
        var system = ThirdParty.Request(ThirdParty.Pglib(name))?.System;
        Assert.SkipWhen(system is null, ThirdParty.Absent);

        var result = Solves.Optimum(new JobRequest { System = Grids.Congested(system, factor, marginMw) });

        Assert.Equal(cost, result.TotalCost!.Value, 1e-6 * cost);
    }
}
