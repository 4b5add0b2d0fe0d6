using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Results;

namespace Dispatch.Benchmarks.General;

internal sealed class HorizonBenchmark : IBenchmark
{
    private const int TimedRuns = 3;

    public string Name => "horizon";

    public string Summary => "Convex horizons beside HiGHS and Clarabel, and how time grows with intervals, storage and reserves.";

    public Task<int> RunAsync(string[] args)
    {
        var (ferc, rts) = (Race.Required("ferc/ferc-48h.json"), Race.Required("rts-gmlc/rts-gmlc-24h.json"));
        Console.WriteLine(Race.Header);
        var isRight = Race.Run("rts-gmlc-24h", rts).Agrees & Race.Run("ferc-48h", ferc).Agrees;

        Console.WriteLine("\n| Case | Intervals | Outcome | Warm (ms) | Peak memory so far (MB) |\n|---|--:|---|--:|--:|");
        var week = Repeated(rts, times: 7, parts: 12);
        isRight &= Alone("rts-gmlc-24h-n1", Race.Required("rts-gmlc/rts-gmlc-24h-n1.json"));
        isRight &= Alone("ferc-48h", ferc);
        isRight &= Alone("ferc-48h, ten times over", Repeated(ferc, times: 10, parts: 1));
        isRight &= Alone("ferc-48h with reserves", WithReserves(ferc));
        isRight &= Alone("rts-gmlc-24h with reserves and storage", WithStorage(WithReserves(rts)));
        isRight &= Alone("A week of rts-gmlc in five minutes", week);
        isRight &= Alone("The same with storage", WithStorage(week));
        isRight &= Alone("The same with reserves", WithReserves(week));
        return Task.FromResult(isRight ? 0 : 1);
    }

    private static bool Alone(string name, JobRequest request)
    {
        var scenario = Race.OnOneThread(request);
        WarmSolve.WarmUp(scenario);
        var (outcome, solveMs) = Enumerable.Range(0, TimedRuns)
            .Select(_ => new DispatchRun(scenario).Solve())
            .Select(result => (result.Outcome, result.SolveMs))
            .OrderBy(run => run.SolveMs)
            .ElementAt(TimedRuns / 2);
        Console.WriteLine($"| {name} | {scenario.IntervalCount:N0} | {outcome} | {solveMs:N0} | {Memory.PeakMb:N0} |");
        return outcome == Outcome.Optimal;
    }

    /// <summary>The hourly horizon several times over, each hour in parts along which numbers move evenly to the next hour's.</summary>
    private static JobRequest Repeated(JobRequest request, int times, int parts)
    {
        return request with
        {
            IntervalMinutes = 60.0 / parts,
            DemandMw = Stretch(request.DemandMw, double.Lerp),
            BusDemandMw = request.BusDemandMw?.ToDictionary(bus => bus.Key, bus => Stretch(bus.Value, double.Lerp)!),
            Conditions = request.Conditions?.ToDictionary(unit => unit.Key, unit => unit.Value with
            {
                Online = Stretch(unit.Value.Online, (now, _, _) => now),
                MinMw = Stretch(unit.Value.MinMw, double.Lerp),
                MaxMw = Stretch(unit.Value.MaxMw, double.Lerp),
            }),
        };

        Series<T>? Stretch<T>(Series<T>? series, Func<T, T, double, T> between) => series?.Length is { } hours
            ? Enumerable.Range(0, hours * times * parts)
                .Select(t => between(series[t / parts % hours], series[(t / parts + 1) % hours], (double)(t % parts) / parts))
                .ToArray()
            : series;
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
}
