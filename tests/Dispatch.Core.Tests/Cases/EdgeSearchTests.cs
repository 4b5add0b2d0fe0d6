using Dispatch.Core.Model;
using Dispatch.TestSupport;
using Dispatch.TestSupport.Edges;

namespace Dispatch.Core.Tests.Cases;

/// <summary>The quick form of the edges benchmark.</summary>
public class EdgeSearchTests
{
    /// <summary>So long that no machine is too slow.</summary>
    private const double TimeLimitSeconds = 3600;

    [Theory]
    [InlineData(EdgeFeatures.Dispatch, 600)]
    [InlineData(EdgeFeatures.Market, 80)]
    [InlineData(EdgeFeatures.Commitment, 60)]
    public void Requests_whose_limits_touch_are_all_proven_and_agree_however_they_are_worded(EdgeFeatures features, int seeds) =>
        Assert.Empty(Enumerable.Range(0, seeds)
            .SelectMany(seed => new EdgeSearch(seed, TimeLimitSeconds, features).Findings)
            .Select(finding => $"{finding.Fault}, seed {finding.Seed}, {finding.Wording}: {finding.Detail}"));

    [Theory]
    [InlineData(4533)] // The choice is a fuel.
    [InlineData(206544)] // It is a side of a zone, beside an unused penalty of 1e9.
    public void A_cheaper_choice_that_only_several_near_misses_together_can_reach_is_found_and_proven(int seed) =>
        Assert.Empty(new EdgeSearch(seed, TimeLimitSeconds).Findings);

    /// <summary>In one node of its search, the interior-point method's last step leaves the rows.</summary>
    [Fact]
    public void A_stalled_solve_is_judged_by_the_point_at_which_it_ends()
    {
        var planted = new PlantedRequest(692, EdgeFeatures.Market);
        var options = new SolverOptions { Seed = 692, Threads = 1, TimeLimitSeconds = TimeLimitSeconds };

        var result = new DispatchRun(Requests.Validate(planted.Request with { Solver = options }))
            .Solve(TestContext.Current.CancellationToken);

        Assert.InRange(result.Objective!.Value, 0, planted.MostObjective + 0.002);
    }

    [Theory]
    [InlineData(3491)]
    [InlineData(9534)]
    public void An_unused_penalty_beside_a_binding_cap_is_no_reason_to_use_the_tolerance(int seed) =>
        Assert.Empty(new EdgeSearch(seed, TimeLimitSeconds).Findings);
}
