using System.Diagnostics;
using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Model.Results;
using Dispatch.TestSupport;

namespace Dispatch.Benchmarks.General;

internal sealed class HorizonBenchmark : IBenchmark
{
    private const int LeastRuns = 5;

    private static readonly TimeSpan LeastTiming = TimeSpan.FromSeconds(5);

    public string Name => "horizon";

    public string Summary =>
        "Convex horizons beside HiGHS and Clarabel, which get [--peer-seconds=10], how time grows with intervals, storage and "
        + "reserves, and what a job returns at half its time. Runs the rows that have all [WORDS] in their names; "
        + "race, growth and alone name the three tables.";

    public Task<int> RunAsync(string[] args)
    {
        var arguments = new Arguments(args);
        var ferc = Race.Required("ferc/ferc-48h.json");
        var rts = Race.Required("rts-gmlc/rts-gmlc-24h.json");
        var week = Horizons.Repeated(rts, hours: 168, parts: 12);
        (string Name, JobRequest Request)[] raced =
        [
            ("rts-gmlc-24h, plain", rts),
            ("ferc-48h, plain", ferc),
            ("rts-gmlc-24h with three reserves", WithReserves(rts)),
            ("ferc-48h with three reserves", WithReserves(ferc)),
            ("rts-gmlc-24h with reserves and storage", WithStorage(WithReserves(rts))),
        ];
        (string Name, JobRequest Request)[] alone =
        [
            ("rts-gmlc-24h-n1", Race.Required("rts-gmlc/rts-gmlc-24h-n1.json")),
            ("A week of rts-gmlc in five minutes, plain", week),
            ("That week with storage", WithStorage(week)),
            ("That week with reserves", WithReserves(week)),
            ("That week with outages", week with { AllLineContingencies = true }),
            ("That week with an emission cap", WithCap(week)),
        ];

        var isRight = true;
        Console.WriteLine(Race.Header);
        foreach (var (name, request) in raced.Where(row => arguments.Selects($"race {row.Name}")))
        {
            isRight &= Race.Run(name, request, arguments.Option("peer-seconds", Race.DefaultPeerSeconds)).Agrees;
        }

        Console.WriteLine("\n| Case | Once (ms) | Ten times over (ms) | Times the time | Times the memory allocated |");
        Console.WriteLine("|---|--:|--:|--:|--:|");
        foreach (var (name, request) in raced.Where(row => arguments.Selects($"growth {row.Name}")))
        {
            Growth(name, request);
        }

        Console.WriteLine("\n| Case | Intervals | One thread (ms) | Two threads (ms) | Peak so far (MB) "
            + "| Half as a limit | Cancelled at half |");
        Console.WriteLine("|---|--:|--:|--:|--:|---|---|");
        foreach (var (name, request) in alone.Where(row => arguments.Selects($"alone {row.Name}")))
        {
            isRight &= Alone(name, request);
        }

        return Task.FromResult(isRight ? 0 : 1);
    }

    /// <summary>Ten short solves and one long take turns, so that both meet the machine at the same speed.</summary>
    private static void Growth(string name, JobRequest request)
    {
        var once = ScenarioOf(request, threads: 1);
        var tenfold = ScenarioOf(Horizons.Repeated(request, hours: 10 * once.IntervalCount, parts: 1), threads: 1);
        WarmSolve.WarmUp(once);
        List<(double OnceMs, double TenfoldMs)> runs = [];
        for (var clock = Stopwatch.StartNew(); runs.Count < LeastRuns || clock.Elapsed < 2 * LeastTiming;)
        {
            var onceMs = Enumerable.Range(0, 10).Average(_ => new DispatchRun(once).Solve().SolveMs);
            runs.Add((onceMs, new DispatchRun(tenfold).Solve().SolveMs));
        }

        Console.WriteLine($"| {name} | {Median(runs.Select(run => run.OnceMs)):F1} | {Median(runs.Select(run => run.TenfoldMs)):N0} "
            + $"| {Median(runs.Select(run => run.TenfoldMs / run.OnceMs)):F1} | {AllocatedBytes(tenfold) / AllocatedBytes(once):F1} |");
    }

    private static double AllocatedBytes(Scenario scenario)
    {
        var before = GC.GetTotalAllocatedBytes(precise: true);
        new DispatchRun(scenario).Solve();
        return GC.GetTotalAllocatedBytes(precise: true) - before;
    }

    private static bool Alone(string name, JobRequest request)
    {
        var (one, two) = (ScenarioOf(request, threads: 1), ScenarioOf(request, threads: 2));
        WarmSolve.WarmUp(one);
        var isProven = new DispatchRun(one).Solve().Outcome == Outcome.Optimal;
        List<(double OneMs, double TwoMs, Stop Limited, Stop Cancelled)> runs = [];
        for (var clock = Stopwatch.StartNew(); runs.Count < LeastRuns || clock.Elapsed < LeastTiming;)
        {
            var (twoMs, oneMs) = (new DispatchRun(two).Solve().SolveMs, new DispatchRun(one).Solve().SolveMs);
            var half = TimeSpan.FromMilliseconds(oneMs / 2);
            var limited = Stop.Of(new DispatchRun(ScenarioOf(request, threads: 1, half.TotalSeconds)).Solve(), half);
            using var cancellation = new CancellationTokenSource(half);
            runs.Add((oneMs, twoMs, limited, Stop.Of(new DispatchRun(one).Solve(cancellation.Token), half)));
        }

        Console.WriteLine($"| {name} | {one.IntervalCount:N0} | {Median(runs.Select(run => run.OneMs)):N0} "
            + $"| {Median(runs.Select(run => run.TwoMs)):N0} | {Memory.PeakMb:N0} "
            + $"| {Describe(runs.ConvertAll(run => run.Limited))} | {Describe(runs.ConvertAll(run => run.Cancelled))} |");
        return isProven;
    }

    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }

    private static Scenario ScenarioOf(JobRequest request, int threads, double seconds = 300) =>
        Requests.Validate(request with { Solver = new SolverOptions { Threads = threads, TimeLimitSeconds = seconds } });

    private static string Describe(List<Stop> stops) =>
        $"{stops.Count(stop => stop.Gap is not null)} of {stops.Count}, gap up to {100 * stops.Max(stop => stop.Gap):0.##} %, "
        + $"up to {stops.Max(stop => stop.LateMs):N0} ms late";

    /// <summary>Steam units emit a tonne for each MWh, and gas turbines less. The cap binds.</summary>
    private static JobRequest WithCap(JobRequest request)
    {
        var units = request.System!.Units.Select(unit => unit with
        {
            Emissions = new Dictionary<string, EmissionCurve>
            {
                ["co2"] = new() { Linear = unit.Id.Split('_')[1] switch { "STEAM" => 1, "CC" or "CT" => 0.4, _ => 0 } },
            },
        });
        return request with
        {
            System = request.System with { Units = [.. units] },
            EmissionPolicies = new Dictionary<string, EmissionPolicy> { ["co2"] = new() { CapMass = 380_000 } },
        };
    }

    /// <summary>Three products, each offered by every unit.</summary>
    private static JobRequest WithReserves(JobRequest request)
    {
        var (units, random) = (request.System!.Units, new Random(1));
        return request with
        {
            Reserves =
            [
                Product("regulation", ReserveDirection.Up, 0.004, 5),
                Product("spinning", ReserveDirection.Up, 0.01, 10),
                Product("down", ReserveDirection.Down, 0.004, 10),
            ],
        };

        Reserve Product(string id, ReserveDirection direction, double shareOfCapacity, double responseMinutes) => new()
        {
            Id = id,
            Direction = direction,
            RequirementMw = shareOfCapacity * units.Sum(unit => unit.MaxMw),
            ResponseMinutes = responseMinutes,
            Offers = units.ToDictionary(unit => unit.Id, _ => new ReserveOffer { PricePerMwh = 8 * random.NextDouble() }),
        };
    }

    private static JobRequest WithStorage(JobRequest request)
    {
        var stores = request.System!.Units.DistinctBy(unit => unit.Bus).Take(5).Select(unit => new Storage
        {
            Id = $"Store at {unit.Bus}",
            Bus = unit.Bus,
            MaxChargeMw = 50,
            MaxDischargeMw = 50,
            MaxEnergyMwh = 200,
            InitialEnergyMwh = 100,
            FinalEnergyMwh = 100,
            ChargeEfficiency = 0.92,
            DischargeEfficiency = 0.92,
        });
        return request with { System = request.System with { Storage = [.. stores] } };
    }

    /// <param name="Gap">Null where it had no schedule.</param>
    private sealed record Stop(double? Gap, double LateMs)
    {
        public static Stop Of(DispatchResult result, TimeSpan at) => new(result.RelativeGap, result.SolveMs - at.TotalMilliseconds);
    }
}
