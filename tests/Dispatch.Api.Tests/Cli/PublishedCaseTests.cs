using System.Globalization;
using Dispatch.TestSupport;

namespace Dispatch.Api.Tests.Cli;

/// <summary>From a published MATPOWER file to its cost per hour, under both DC models.</summary>
public class PublishedCaseTests
{
    /// <summary>The costs are those of HiGHS or Clarabel, with which MATPOWER agrees.</summary>
    [Theory]
    [InlineData("pglib-opf/pglib_opf_case5_pjm.m", 17_479.8969)]
    [InlineData("pglib-opf/pglib_opf_case30_ieee.m", 7_504.4405)]
    [InlineData("pglib-opf/pglib_opf_case89_pegase.m", 104_939.2871)]
    [InlineData("pglib-opf/pglib_opf_case300_ieee.m", 517_585.5349)]
    [InlineData("pglib-opf/pglib_opf_case500_goc.m", 440_428.2347)]
    [InlineData("pglib-opf/pglib_opf_case2869_pegase.m", 2_386_235.329)]
    [InlineData("pglib-opf/pglib_opf_case10000_goc.m", 1_347_123.051)]
    [InlineData("rts-gmlc/RTS_GMLC.m", 225_806.07)]
    public async Task MATPOWERs_model_gives_MATPOWERs_cost(string name, double cost) =>
        Assert.Equal(cost, CostOf(await SolveAsync(name, "matpower")), 1e-6 * cost);

    [Theory]
    [InlineData("case30_ieee", "7.4728e3")]
    [InlineData("case89_pegase", "1.0504e5")]
    [InlineData("case300_ieee", "5.1785e5")]
    [InlineData("case2000_goc", "9.4304e5")]
    [InlineData("case118_ieee__api", "2.3129e5")]
    [InlineData("case24_ieee_rts__sad", "7.8122e4")]
    public async Task PowerModels_model_gives_PGLibs_baseline_to_its_five_digits(string name, string baseline)
    {
        var cost = CostOf(await SolveAsync($"pglib-opf/pglib_opf_{name}.m", "powermodels"));

        Assert.Equal(baseline, cost.ToString("0.0000e0", CultureInfo.InvariantCulture));
    }

    [Fact]
    public async Task The_case_that_PGLib_lists_as_infeasible_blames_an_angle_limit()
    {
        var result = (await SolveAsync("pglib-opf/pglib_opf_case14_ieee__sad.m", "powermodels")).Expect(3).Json;

        Assert.Equal("angleLimit", result.GetProperty("diagnosis")[0].GetProperty("kind").GetString());
    }

    private static double CostOf(Invocation run) => run.Expect(0).Json.GetProperty("totalCost").GetDouble();

    private static Task<Invocation> SolveAsync(string name, string model)
    {
        var path = Repository.SharedData(name);
        Assert.SkipWhen(path is null, ThirdParty.Absent);
        return Invocation.RunAsync("solve", path, "--dc-model", model, "--format", "json", "--time-limit-seconds", "3600");
    }
}
