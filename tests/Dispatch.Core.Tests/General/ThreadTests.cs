using System.Text.Json;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Results;
using Dispatch.Formats.Json;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.General;

/// <summary>A large job uses its threads, and has the same answer on any number of them.</summary>
public sealed class ThreadTests
{
    [Theory]
    [InlineData(false, 250, 48)]
    [InlineData(true, 420, 48)]
    public void The_number_of_threads_changes_nothing(bool commitsUnits, int unitCount, int intervals)
    {
        var units = Enumerable.Range(0, unitCount).Select(i => Ramped.Unit($"G{i}", 10 + i * 7 % 41 + i / 100.0, rampMw: 10 + i % 30) with
        {
            MinMw = commitsUnits ? 20 : 0,
            Commitment = commitsUnits ? new() { MinUpHours = 1 + i % 4, StopCost = 10 * (i % 9) } : null,
        });
        var request = new JobRequest
        {
            CommitUnits = commitsUnits,
            DemandMw = Enumerable.Range(0, intervals).Select(t => unitCount * (50.0 + 5 * Math.Abs(t % 8 - 4))).ToArray(),
            System = new() { Units = [.. units] },
        };

        Assert.Equal(Answer(request, threads: 1), Answer(request, threads: 2));
    }

    /// <summary>A ring with chords, whose cheap units are all on one side.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Nor_does_it_on_a_secured_grid_with_reserve(bool hasLosses)
    {
        var buses = Enumerable.Range(0, 24).ToList();
        var lines = buses.SelectMany(_ => (int[])[1, 5], (bus, step) => new Line
        {
            Id = $"L{bus}+{step}",
            From = $"B{bus}",
            To = $"B{(bus + step) % buses.Count}",
            Reactance = 0.1,
            Resistance = 0.01,
            LimitMw = 60,
        });
        var request = new JobRequest
        {
            DemandMw = Enumerable.Range(0, 160).Select(t => 1000.0 + 20 * Math.Abs(t % 16 - 8) + t).ToArray(),
            AllLineContingencies = true,
            LineLosses = hasLosses,
            Reserves = [new Reserve { Id = "Up", Direction = ReserveDirection.Up, RequirementMw = 100 }],
            System = new()
            {
                Units = [.. buses.Select(bus => Ramped.Unit($"G{bus}", 10 + bus, rampMw: 15) with { Bus = $"B{bus}" })],
                Network = new()
                {
                    BaseMva = 100,
                    Buses = [.. buses.Select(bus => new Bus { Id = $"B{bus}", DemandMw = 40 })],
                    Lines = [.. lines],
                },
            },
        };

        Assert.Equal(Answer(request, threads: 1), Answer(request, threads: 2));
    }

    private static string Answer(JobRequest request, int threads)
    {
        var options = new SolverOptions { Seed = 1, Threads = threads, TimeLimitSeconds = 3600 };
        var result = new DispatchRun(Requests.Validate(request with { Solver = options })).Solve(TestContext.Current.CancellationToken);
        Assert.Equal(Outcome.Optimal, result.Outcome);
        return JsonSerializer.Serialize(result with { SolveMs = 0 }, DispatchJson.Options);
    }
}
