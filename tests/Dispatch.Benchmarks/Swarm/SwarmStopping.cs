using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Solvers;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Problem;
using Dispatch.TestSupport;

namespace Dispatch.Benchmarks.Swarm;

/// <summary>
/// How long the solver goes on past its time limit, which it watches as it does a cancel. The check that follows is not counted.
/// </summary>
internal static class SwarmStopping
{
    private static readonly double[] TimeLimitsSeconds = [0.001, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6];

    public static void AtTheLargestSizes()
    {
        var buses = new LargeBus(seed: 1);
        (string Name, Func<JobRequest> Request, int Particles)[] cases =
        [
            ("20,000 units", () => buses.Copies("valve-40", 500), 250),
            ("10,000 particles", () => buses.Copies("coelho-15", 33), 10_000),
            ("200 bands a unit", () => buses.Offers(5000, bands: 200, fallChance: 0.1), 50),
            ("Losses of 3,000 units", () => buses.WithLosses(buses.Quadratics(3000)), 50),
            ("10,000 intervals", () => Over(10_000, buses.Copies("coelho-15", 4)), 8),
            ("Losses, 2,000 intervals", () => Over(2000, buses.WithLosses(buses.Quadratics(300))), 8),
            ("10,000 buses", () => OnLattice(100, buses.Quadratics(2000)), 50),
            ("900 buses, every outage", () => OnLattice(30, buses.Quadratics(200)) with { AllLineContingencies = true }, 50),
        ];
        PaperStudy.PrintHead(
            $"The longest overrun of {TimeLimitsSeconds.Length} time limits, in ms. The aim is 100.", "Request", "Repair", "Penalty");
        foreach (var (name, makeRequest, particles) in cases)
        {
            var request = makeRequest();
            var overruns = new[] { ConstraintHandling.Repair, ConstraintHandling.Penalty }.Select(handling => LongestOverrunMs(
                request with { Solver = new() { ConstraintHandling = handling, Particles = particles, Runs = Limits.Runs, Seed = 1 } }));
            Console.WriteLine($"| {name} | {string.Join(" | ", overruns.Select(ms => $"{ms:F0}"))} |");
        }
    }

    private static double LongestOverrunMs(JobRequest request)
    {
        var problem = new DispatchProblem(Requests.Validate(request));
        return TimeLimitsSeconds.Max(seconds =>
        {
            var control = new SolveControl(TimeSpan.FromSeconds(seconds), CancellationToken.None);
            SolverCatalog.Solve(problem, SolverSettings.Of(request.Solver), control);
            return (control.Elapsed - control.TimeLimit).TotalMilliseconds;
        });
    }

    private static JobRequest Over(int intervals, JobRequest request) => request with
    {
        DemandMw = Enumerable.Range(0, intervals).Select(t => request.DemandMw![0] * (0.95 + 0.05 * Math.Cos(t / 4.0))).ToArray(),
    };

    /// <summary>A square grid with even demand, whose lines are weak enough for many to bind.</summary>
    private static JobRequest OnLattice(int side, JobRequest request)
    {
        var (count, units) = (side * side, request.System!.Units);
        var lines =
            from bus in Enumerable.Range(0, count)
            from step in new[] { 1, side }
            where bus + step < count && (step > 1 || bus % side < side - 1)
            select new Line { Id = $"{bus}+{step}", From = $"{bus}", To = $"{bus + step}", Reactance = 0.05, LimitMw = 200 };
        var buses = Enumerable.Range(0, count).Select(bus => new Bus { Id = $"{bus}", DemandMw = 1 });
        return request with
        {
            System = new PowerSystem
            {
                Units = [.. units.Select((unit, i) => unit with { Bus = $"{i * count / units.Count}" })],
                Network = new Network { BaseMva = 100, Buses = [.. buses], Lines = [.. lines] },
            },
        };
    }
}
