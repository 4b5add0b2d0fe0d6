using Dispatch.TestSupport;
using static Dispatch.Api.Tests.Cli.Invocation;

namespace Dispatch.Api.Tests.Cli;

/// <summary>The examples that are not JSON. The optima are SCIP's for the fleet and Clarabel's for the grid.</summary>
public class ExampleFileTests
{
    private static readonly Dictionary<string, double> Optima = new()
    {
        ["fleet.xlsx"] = 560_681.155,
        ["units.csv losses.csv demand.csv"] = 560_681.155,
        ["four-bus.m"] = 12_352.197,
    };

    public static TheoryData<string> Sets => [.. Optima.Keys];

    [Theory]
    [MemberData(nameof(Sets))]
    public async Task An_example_imports_without_a_warning_and_solves(string files)
    {
        var run = await RunAsync(["solve", .. files.Split(' ').Select(Example), "--format", "json", "--time-limit-seconds", "3600"]);

        Assert.Equal("optimal", run.Expect(0).Json.GetProperty("outcome").GetString());
        Assert.Equal(Optima[files], run.Json.GetProperty("totalCost").GetDouble(), 1e-6 * Optima[files]);
        Assert.DoesNotContain("warning", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void No_example_is_left_out() => Assert.Equal(
        Optima.Keys.SelectMany(files => files.Split(' ')).Order(),
        Directory.GetFiles(Path.Combine(Repository.Root, "examples")).Where(path => Path.GetExtension(path) is not (".json" or ".md" or ".py" or ".cs"))
            .Select(Path.GetFileName).Order());
}
