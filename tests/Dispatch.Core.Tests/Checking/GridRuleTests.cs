using Dispatch.Core.Model.Results;
using static Dispatch.Core.Tests.Checking.Evaluations;

namespace Dispatch.Core.Tests.Checking;

/// <summary>A triangle with 90 MW sent from a to c, and a spur to d. Flows divide in inverse proportion to reactance.</summary>
public class GridRuleTests
{
    [Theory]
    [InlineData(""" "reactance": 0.1 """, 60)]
    [InlineData(""" "reactance": 0.2, "tap": 2 """, 30)]
    [InlineData(""" "reactance": -0.1 """, 180)]
    [InlineData(""" "reactance": 0.1, "shiftDegrees": 1.7188733853924696 """, 50)] // 0.03 rad drives 10 MW round 0.3 per unit.
    public void Flows_follow_the_DC_power_flow(string directLine, double directMw)
    {
        var flows = Triangle(directLine).Intervals[0].Lines!.ToDictionary(line => line.Id, line => line.FlowMw);

        Assert.Equal(directMw, flows["ac"], 1e-9);
        Assert.Equal(90 - directMw, flows["ab"], 1e-9);
        Assert.Equal(directMw - 90, flows["cb"], 1e-9);
        Assert.Equal(0, flows["cd"], 1e-9);
    }

    [Theory]
    [InlineData(""" "limitMw": 60 """, "", new string[0])]
    [InlineData(""" "limitMw": 55 """, "", new[] { "0 LineLimit [ac] 5" })]
    [InlineData(""" "maxAngleDegrees": 2.8647889756541161 """, "", new[] { "0 AngleLimit [ac] 10" })] // 0.05 rad carries 50 MW.
    [InlineData(""" "limitMw": 99 """, """ "lineConditions": {"ac": {"limitMw": [99, 40]}}, """, new[] { "1 LineLimit [ac] 20" })]
    [InlineData(""" "limitMw": 70 """, """ "lineConditions": {"ab": {"inService": [true, false]}}, """, new[] { "1 LineLimit [ac] 20" })]
    [InlineData(""" "limitMw": 70 """, """ "contingencies": [{"line": "cb"}], """, new[] { "0 Contingency [ac cb] 20" })]
    [InlineData(""" "limitMw": 70, "emergencyLimitMw": 90 """, """ "allLineContingencies": true, """, new string[0])]
    public void Limits_hold_in_each_interval_and_after_each_outage(string limits, string request, string[] expected)
    {
        Assert.Equal(expected, Triangle($"\"reactance\": 0.1, {limits}", request).Listed());
    }

    [Fact]
    public void An_outage_that_splits_the_grid_is_skipped_and_those_that_bind_are_named()
    {
        var evaluation = Triangle(""" "reactance": 0.1, "emergencyLimitMw": 90 """, """ "allLineContingencies": true, """);

        Assert.Equal(["cd"], evaluation.SkippedContingencies);
        Assert.Equal([("ab", "ac"), ("cb", "ac")], evaluation.BindingContingencies!.Select(entry => (entry.Outage, entry.Line)));
    }

    [Fact]
    public void Each_island_must_balance_alone()
    {
        var evaluation = Triangle(""" "reactance": 0.1, "inService": false """, """ "lineConditions": {"cb": {"inService": false}}, """);

        Assert.Equal(0, evaluation.Intervals[0].MismatchMw);
        Assert.Equal(["0 Surplus [a b] 90", "0 Unserved [c d] 90"], evaluation.Listed());
    }

    private static Evaluation Triangle(string directLine, string request = "") => Evaluate($$"""
        { {{request}} "schedule": {"G": 90},
         "system": {"units": [{"id": "G", "bus": "a", "minMw": 0, "maxMw": 100, "cost": {} }],
           "network": {"baseMva": 100, "buses": [{"id": "a"}, {"id": "b"}, {"id": "c", "demandMw": 90}, {"id": "d"}],
             "lines": [{"id": "ab", "from": "a", "to": "b", "reactance": 0.1}, {"id": "cb", "from": "c", "to": "b", "reactance": 0.1},
                       {"id": "cd", "from": "c", "to": "d", "reactance": 0.1}, {"id": "ac", "from": "a", "to": "c", {{directLine}}}]} } }
        """);
}
