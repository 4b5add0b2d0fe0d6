using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;

namespace Dispatch.TestSupport.Edges;

public enum EdgeFault
{
    /// <summary>The solver threw, or the checker refused its answer.</summary>
    FailedJob,

    /// <summary>A proof of infeasibility, or a bound, that a checked schedule refutes.</summary>
    FalseClaim,
    WrongPrice,

    /// <summary>Nothing false, but no proof either.</summary>
    Unproven,
}

public sealed record EdgeFinding(int Seed, string Wording, EdgeFault Fault, string Detail, JobRequest Request);

/// <summary>Solves a <see cref="PlantedRequest"/> and its rewordings, and holds each answer against what is known of it.</summary>
public sealed class EdgeSearch
{
    /// <summary>
    /// The demands that are added to measure a price. One must bear it out: a long step can pass the next kink, and a short one can be a
    /// near miss on a weak line.
    /// </summary>
    private static readonly double[] StepsMw = [1e-3, 1e-4, 1e-2];

    /// <summary>What all near misses of one request can be worth: a few dozen limits, each of 1e-6 MW at an ordinary price.</summary>
    private const double NearMissWorth = 0.002;

    private readonly int seed;
    private readonly SolverOptions options;
    private readonly PlantedRequest planted;
    private readonly List<EdgeFinding> findings = [];

    public EdgeSearch(int seed, double timeLimitSeconds)
    {
        this.seed = seed;
        options = new SolverOptions { Seed = seed, Threads = 1, TimeLimitSeconds = timeLimitSeconds };
        planted = new PlantedRequest(seed);
        if (Solve(new Rewording("as planted", planted.Request), planted.MostObjective) is not { Objective: { } objective } original)
        {
            return;
        }

        foreach (var rewording in Rewording.Of(planted, new Random(seed)))
        {
            if (Solve(rewording, Math.Min(objective, planted.MostObjective)) is { } reworded)
            {
                // A penalty price lets every bus miss its demand a little, which adds to what the near misses have used.
                var comparable = rewording.AddsSupply && planted.HasNearMisses ? null : reworded.Objective / rewording.MoneyFactor;
                CheckBound(new Rewording($"as planted, against {rewording.Name}", planted.Request), original, comparable);
                ComparePrices(rewording, original, reworded);
            }
        }

        MeasurePrices(original);
        TrySwarm(original);
    }

    /// <summary>How many were solved.</summary>
    public int Requests { get; private set; }

    public IReadOnlyList<EdgeFinding> Findings => findings;

    private static double[] EnergyPrices(DispatchResult result) =>
    [
        .. result.Intervals!.SelectMany(interval => interval.Buses?.Select(bus => bus.PricePerMwh) ?? [interval.PricePerMwh])
            .Select(price => price ?? double.NaN),
    ];

    private static bool HasNextMw(DispatchResult result) =>
        result.Intervals!.All(interval => interval.PriceBasis == PriceBasis.NextMw) && EnergyPrices(result).All(double.IsFinite);

    /// <summary>The figures that the rule for kinks fixes, in its order. Single prices may still differ where their sum ties.</summary>
    private static IEnumerable<(string Name, double Value)> FixedFigures(DispatchResult result)
    {
        var intervals = result.Intervals!;
        yield return ("absent prices", EnergyPrices(result).Count(double.IsNaN));
        if (intervals[0].Buses is not { Count: > 1 } || HasNextMw(result))
        {
            yield return ("energy prices", intervals.Sum(interval => (interval.PriceBasis == PriceBasis.LastMw ? -1 : 1)
                * (interval.Buses?.Sum(bus => bus.PricePerMwh) ?? interval.PricePerMwh ?? 0)));
        }

        if (intervals is [{ Reserves: [{ PricePerMwh: var reservePrice }] }])
        {
            yield return ("reserve price", reservePrice ?? 0);
        }

        if (intervals[0].Lines is not { Count: > 0 } && result.Emissions?["co2"].ShadowPricePerMass is { } capPrice)
        {
            yield return ("cap's price", capPrice);
        }
    }

    /// <summary>Prices hold discrete choices fixed, and a lossy store has such choices where energy is worth nothing or less.</summary>
    private bool HasOneSetOfDuals(DispatchResult result) =>
        planted.IsConvex && result.Outcome == Outcome.Optimal
        && (planted.Request.System is { Losses: null, Storage: null or [{ ChargeEfficiency: 1 }] }
            || (HasNextMw(result) && EnergyPrices(result).All(price => price > 0) && planted.Request.System!.Units.All(IsDear)));

    private static bool IsDear(Unit unit) => (unit.Cost?.Linear ?? unit.Offer!.Bands[0].PricePerMwh) > 0;

    private void Note(Rewording rewording, EdgeFault fault, string detail) =>
        findings.Add(new EdgeFinding(seed, rewording.Name, fault, detail, rewording.Request));

    private DispatchResult? Run(Rewording rewording)
    {
        Requests++;
        var scenario = TestSupport.Requests.Validate(rewording.Request with { Solver = rewording.Request.Solver ?? options });
        try
        {
            return new DispatchRun(scenario).Solve();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            Note(rewording, EdgeFault.FailedJob, error is SolverFaultException ? error.Message : error.ToString());
            return null;
        }
    }

    private DispatchResult? Solve(Rewording rewording, double knownObjective)
    {
        var result = Run(rewording);
        if (result is { Outcome: Outcome.Feasible or Outcome.NoSolution })
        {
            Note(rewording, EdgeFault.Unproven, $"{result.Outcome} by {result.StoppedBy}, {result.LowerBound} to {result.Objective}");
        }

        CheckBound(rewording, result, knownObjective);
        return result;
    }

    private void CheckBound(Rewording rewording, DispatchResult? result, double? knownObjective)
    {
        var bound = result?.Outcome == Outcome.Infeasible ? double.PositiveInfinity : result?.LowerBound / rewording.MoneyFactor;
        if (bound > knownObjective + Allowance(knownObjective ?? 0) + LeverageWorth(result) / rewording.MoneyFactor)
        {
            Note(rewording, EdgeFault.FalseClaim, $"{result?.Outcome} with a bound of {bound}, but a schedule costs {knownObjective}");
        }
    }

    /// <summary>
    /// A limit that can be kept exactly is kept, at a price that may be high. Another schedule may miss it by a near miss if the request
    /// has
    /// those, and by rounding in any case.
    /// </summary>
    private double LeverageWorth(DispatchResult? result)
    {
        double[] prices =
        [
            .. (result?.Intervals ?? []).SelectMany(interval => (interval.Reserves ?? []).Select(reserve => reserve.PricePerMwh)
                    .Concat((interval.Lines ?? []).Select(line => line.ShadowPricePerMwh)))
                .Append(result?.Emissions?["co2"].ShadowPricePerMass)
                .Select(price => price ?? 0),
        ];
        return prices.Sum(price => price * (planted.HasNearMisses && price < Rewording.VastPrice / 1000 ? 1e-6 : 1e-9));
    }

    private double Allowance(double objective) => (planted.HasNearMisses ? NearMissWorth : 1e-5) + 1e-8 * Math.Abs(objective);

    private void ComparePrices(Rewording rewording, DispatchResult original, DispatchResult reworded)
    {
        if (!HasOneSetOfDuals(original) || reworded.Outcome != Outcome.Optimal || (rewording.AddsSupply && !HasNextMw(original)))
        {
            return;
        }

        var factor = rewording.MoneyFactor / rewording.PowerFactor;
        foreach (var ((name, wanted), (_, found)) in FixedFigures(original).Zip(FixedFigures(reworded)))
        {
            // With a next MW of reserve where there was none, the later figures move too.
            if (rewording.AddsSupply && name != "absent prices" && name != "energy prices" && original.ReserveCost is not null)
            {
                return;
            }

            if (Math.Abs(found / (name == "absent prices" ? 1 : factor) - wanted) > 1e-3 + 1e-5 * Math.Abs(wanted))
            {
                Note(rewording, EdgeFault.WrongPrice, $"{name}: {found / factor}, but {wanted} as planted");
                return;
            }
        }
    }

    /// <summary>The greatest sum of the energy prices is the cost of a little more demand everywhere at once.</summary>
    private void MeasurePrices(DispatchResult original)
    {
        if (!HasOneSetOfDuals(original) || !HasNextMw(original) || planted.HasNearMisses)
        {
            return;
        }

        var sum = EnergyPrices(original).Sum();
        if (!Array.Exists(StepsMw, stepMw => Math.Abs(sum - SlopeOver(stepMw)) <= 0.05 + 0.005 * Math.Abs(sum)))
        {
            Note(WithMoreDemand(0), EdgeFault.WrongPrice, $"The prices add up to {sum}, but more demand costs {SlopeOver(StepsMw[0])}");
        }

        double SlopeOver(double stepMw) =>
            (Run(WithMoreDemand(stepMw))?.Objective - original.Objective) / stepMw / (planted.Request.IntervalMinutes / 60) ?? double.NaN;
    }

    private Rewording WithMoreDemand(double stepMw)
    {
        var request = planted.Request;
        return new Rewording("more demand", request with
        {
            DemandMw = request.DemandMw is { } demandMw ? Raised(demandMw) : null,
            BusDemandMw = request.BusDemandMw?.ToDictionary(bus => bus.Key, bus => Raised(bus.Value)),
        });

        Series<double> Raised(Series<double> series) => series.Values.Select(mw => mw + stepMw).ToArray();
    }

    /// <summary>The swarm need prove nothing, but may claim nothing false, nor beat the optimum by leaning on a tolerance.</summary>
    private void TrySwarm(DispatchResult original)
    {
        if (planted.Request is { Reserves: null, EmissionPolicies: null, PenaltyPrices: null, System.Storage: null })
        {
            var swarm = new Rewording("by the swarm", planted.Request with { Solver = options with { Particles = 8, Iterations = 20 } });
            var result = Run(swarm);
            CheckBound(swarm, result, Math.Min(planted.MostObjective, original.Objective ?? double.PositiveInfinity));
            CheckBound(swarm with { Name = "as planted, against the swarm" }, original, result?.Objective);
            if (result?.Outcome == Outcome.NoSolution)
            {
                Note(swarm, EdgeFault.Unproven, "No schedule");
            }
        }
    }
}
