using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Model.Results;

namespace Dispatch.TestSupport.Edges;

/// <summary>
/// A request of round numbers that is built around a schedule, with limits that touch it. So it is known to be feasible, and to cost at
/// most what the checker charges for that schedule. A new feature of requests gets a step here.
/// </summary>
public sealed class PlantedRequest
{
    private readonly Draws draws;
    private readonly string[] buses;
    private readonly PlantedUnit[] units;
    private readonly Dictionary<string, Series<double>> schedule = [];
    private readonly Dictionary<string, IReadOnlyDictionary<string, Series<double>>> awards = [];

    /// <summary>[interval].</summary>
    private decimal[] generationMw;

    public PlantedRequest(int seed)
    {
        draws = new Draws(seed);
        IsConvex = draws.Chance(0.55);
        buses = draws.Chance(0.3) ? [.. Enumerable.Range(1, draws.Between(2, 4)).Select(bus => $"B{bus}")] : [];
        units = [.. Enumerable.Range(1, draws.Between(1, 4)).Select(unit => new PlantedUnit(draws, $"G{unit}", AnyBus(), IsConvex))];
        generationMw = draws.Series(t => units.Sum(unit => unit.OutputMw[t]));
        Array.ForEach(units, unit => schedule[unit.Unit.Id] = ToDoubles(unit.OutputMw));
        var storage = draws.Chance(0.25) ? new[] { NewStore() } : null;
        Request = new JobRequest
        {
            System = new PowerSystem { Units = [.. units.Select(unit => unit.Unit)], Storage = storage },
            IntervalMinutes = 60.0 / draws.IntervalsPerHour,
            DemandMw = ToDoubles(generationMw),
            Conditions = units.Where(unit => unit.Conditions is not null).ToDictionary(unit => unit.Unit.Id, unit => unit.Conditions!),
            Reserves = draws.Chance(0.3) ? NewReserves() : null,
            PenaltyPrices = draws.Chance(0.3) ? NewPenalties() : null,
        };
        Request = buses.Length > 0 ? WithNetwork(Request) : draws.Chance(0.1) ? WithLosses(Request) : Request;
        Request = draws.Chance(0.2) ? WithCap(Request) : Request;
        var evaluation = Evaluate(Request);
        MostObjective = evaluation.Feasible
            ? evaluation.Objective
            : throw new InvalidOperationException($"Seed {seed} plants no feasible schedule: {evaluation.Violations[0].Message}");
    }

    public JobRequest Request { get; }

    public double MostObjective { get; }

    /// <summary>Whether all cost curves are convex, and no unit has a zone.</summary>
    public bool IsConvex { get; }

    /// <summary>Losses make small differences of their own, between outputs that would otherwise be round.</summary>
    public bool HasNearMisses => draws.HasNearMisses || Request.System!.Losses is not null;

    private static double[] ToDoubles(decimal[] values) => Array.ConvertAll(values, value => (double)value);

    private string? AnyBus() => buses.Length > 0 ? draws.Pick(buses) : null;

    private Evaluation Evaluate(JobRequest request) => Evaluator.Evaluate(Requests.Validate(new EvaluationRequest
    {
        System = request.System,
        IntervalMinutes = request.IntervalMinutes,
        DemandMw = request.DemandMw,
        BusDemandMw = request.BusDemandMw,
        Conditions = request.Conditions,
        AllLineContingencies = request.AllLineContingencies,
        Reserves = request.Reserves,
        EmissionPolicies = request.EmissionPolicies,
        Schedule = schedule,
        ReserveSchedule = awards.Count > 0 ? awards : null,
    }));

    private Storage NewStore()
    {
        var efficiency = draws.Pick(1m, 1m, 0.9m, 0.8m);
        var outputMw = draws.Series(_ => draws.Steps(-3, 3));
        var changesMwh = new decimal[draws.Intervals + 1];
        foreach (var (t, mw) in outputMw.Index())
        {
            changesMwh[t + 1] = changesMwh[t] - (mw > 0 ? mw / efficiency : mw * efficiency) / draws.IntervalsPerHour;
        }

        var initialMwh = draws.Slack() - changesMwh.Min();
        var rounded = draws.HasNearMisses ? Math.Round(initialMwh, 6) : initialMwh;
        var leastMwh = Math.Max(0, initialMwh + changesMwh.Min() - draws.Slack());
        var mostMwh = initialMwh + changesMwh.Max() + draws.Slack();
        var finalMwh = Rounded(initialMwh + changesMwh[^1]);
        schedule["S"] = ToDoubles(outputMw);
        generationMw = draws.Series(t => generationMw[t] + outputMw[t]);
        return new Storage
        {
            Id = "S",
            Bus = AnyBus(),
            MaxChargeMw = Math.Max(0, draws.AtMost(draws.Slack() + Math.Max(0, -outputMw.Min()))),
            MaxDischargeMw = Math.Max(0, draws.AtMost(draws.Slack() + Math.Max(0, outputMw.Max()))),
            MinEnergyMwh = Math.Min(Rounded(leastMwh), Math.Min((double)rounded, finalMwh)),
            MaxEnergyMwh = Math.Max(Rounded(mostMwh), Math.Max((double)rounded, finalMwh)),
            InitialEnergyMwh = (double)rounded,
            FinalEnergyMwh = draws.Chance(0.6) ? finalMwh : null,
            ChargeEfficiency = (double)efficiency,
            DischargeEfficiency = (double)efficiency,
        };

        double Rounded(decimal energyMwh) => (double)Math.Max(0, Math.Round(energyMwh, draws.HasNearMisses ? 6 : 20));
    }

    private Reserve[] NewReserves() =>
        [.. Enum.GetValues<ReserveDirection>().Where(direction => direction == ReserveDirection.Up || draws.Chance(0.4))
            .Select(NewReserve)];

    /// <summary>Each unit holds all that its room, its ramp or its offer allows, or nothing.</summary>
    private Reserve NewReserve(ReserveDirection direction)
    {
        var isUp = direction == ReserveDirection.Up;
        double? responseMinutes = draws.Chance(0.4) ? 10 : null;
        var requiredMw = new decimal[draws.Intervals];
        Dictionary<string, ReserveOffer> offers = [];
        Dictionary<string, Series<double>> held = [];
        foreach (var unit in units)
        {
            decimal? offeredMw = draws.Chance(0.5) ? draws.Steps(1, 3) : null;
            var rampMw = (decimal?)((isUp ? unit.Unit.Ramp?.UpMwPerHour : unit.Unit.Ramp?.DownMwPerHour) * responseMinutes) / 60;
            var mostMw = draws.Chance(0.25) ? 0 : Math.Min(offeredMw ?? decimal.MaxValue, rampMw ?? decimal.MaxValue);
            var awardMw = draws.Series(t => Math.Min(mostMw, isUp ? unit.CeilingMw[t] - unit.OutputMw[t] : unit.OutputMw[t] - unit.MinMw));
            offers[unit.Unit.Id] =
                new ReserveOffer { PricePerMwh = draws.Pick(0, 3, 8), MaxMw = offeredMw is { } mw ? draws.AtMost(mw) : null };
            held[unit.Unit.Id] = ToDoubles(awardMw);
            requiredMw = draws.Series(t => requiredMw[t] + awardMw[t]);
        }

        awards[direction.ToString()] = held;
        return new Reserve
        {
            Id = direction.ToString(),
            Direction = direction,
            RequirementMw = Array.ConvertAll(requiredMw, draws.AtLeast),
            ResponseMinutes = responseMinutes,
            EligibleUnits = [.. offers.Keys],
            Offers = offers,
        };
    }

    private PenaltyPrices NewPenalties()
    {
        return new PenaltyPrices
        {
            UnservedPerMwh = Maybe(),
            SurplusPerMwh = Maybe(),
            RampExcessPerMwh = Maybe(),
            LineOverloadPerMwh = Maybe(),
            ReserveShortfallPerMwh = Maybe(),
        };

        double? Maybe() => draws.Chance(0.5) ? draws.Pick(40, 500, 10_000) : null;
    }

    /// <summary>
    /// A tree with up to two more lines. The limits are the checker's flows, after the worst outage where the grid is secured.
    /// </summary>
    private JobRequest WithNetwork(JobRequest request)
    {
        var demandMw = buses.Skip(1).ToDictionary(bus => bus, _ => draws.Series(_ => draws.Chance(0.4) ? 0 : draws.Steps(0, 8)));
        demandMw[buses[0]] = draws.Series(t => generationMw[t] - demandMw.Values.Sum(series => series[t]));
        Line[] lines =
        [
            .. Enumerable.Range(1, buses.Length - 1 + draws.Between(0, 2)).Select(line =>
            {
                var to = line < buses.Length ? line : draws.Between(1, buses.Length - 1);
                var from = draws.Between(0, to - 1);
                return new Line { Id = $"L{line}", From = buses[from], To = buses[to], Reactance = draws.Pick(0.1, 0.1, 0.2, 0.001) };
            }),
        ];
        var busDemandMw = demandMw.ToDictionary(bus => bus.Key, bus => (Series<double>)ToDoubles(bus.Value));
        request = request with { DemandMw = null, BusDemandMw = busDemandMw };
        var isSecured = draws.Chance(0.3);
        var afterOutages = isSecured ? lines.Select(lost => LargestFlowsMw(lines.Except([lost]))).ToList() : [];
        var intact = LargestFlowsMw(lines);
        return WithLines(lines.Select(line => line with
        {
            LimitMw = draws.Chance(0.7) ? Limit(intact[line.Id]) : null,
            EmergencyLimitMw = isSecured ? Limit(afterOutages.Append(intact).Max(flows => flows.GetValueOrDefault(line.Id))) : null,
        })) with
        { AllLineContingencies = isSecured ? true : null };

        double Limit(double flowMw) => Math.Max(0, draws.AtMost(Math.Round((decimal)flowMw, 12) + draws.Slack()));

        JobRequest WithLines(IEnumerable<Line> chosen) => request with
        {
            System = request.System! with
            {
                Network = new Network { BaseMva = 100, Buses = [.. buses.Select(bus => new Bus { Id = bus })], Lines = [.. chosen] },
            },
        };

        Dictionary<string, double> LargestFlowsMw(IEnumerable<Line> chosen) => Evaluate(WithLines(chosen)).Intervals
            .SelectMany(interval => interval.Lines ?? [])
            .GroupBy(line => line.Id)
            .ToDictionary(line => line.Key, line => line.Max(flow => Math.Abs(flow.FlowMw)));
    }

    private JobRequest WithLosses(JobRequest request)
    {
        var own = Array.ConvertAll(units, _ => draws.Pick(0.001m, 0.005m, 0.01m));
        var losses = new Losses { BaseMva = 100, B = [.. own.Select((_, i) => own.Select((b, j) => i == j ? (double)b : 0).ToArray())] };
        var demandMw =
            draws.Series(t => generationMw[t] - units.Zip(own, (unit, b) => b * unit.OutputMw[t] * unit.OutputMw[t] / 100).Sum());
        return request with { System = request.System! with { Losses = losses }, DemandMw = ToDoubles(demandMw) };
    }

    private JobRequest WithCap(JobRequest request)
    {
        var capMass =
            (double)(Math.Round((decimal)Evaluate(request).Emissions!["co2"].TotalMass, 11) + (draws.Chance(0.7) ? 0 : draws.Slack()));
        var policy = new EmissionPolicy { CapMass = Math.Max(0, capMass), PricePerMass = draws.Chance(0.2) ? 10 : null };
        return request with { EmissionPolicies = new Dictionary<string, EmissionPolicy> { ["co2"] = policy } };
    }
}
