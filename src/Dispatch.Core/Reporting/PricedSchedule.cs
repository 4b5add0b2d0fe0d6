using Dispatch.Core.Checking;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Reporting;

/// <summary>Writes a solver's prices, and what they explain, into the checker's account of its schedule.</summary>
internal sealed class PricedSchedule(DispatchProblem problem, Schedule schedule, Prices? prices) : IAnnotator
{
    private readonly Scenario scenario = problem.Scenario;
    private readonly UnitMargins margins = new(problem, schedule, prices);
    private readonly MarginalLosses? marginalLosses = problem.Scenario.HasLineLosses ? new(problem.Scenario, problem.Grid) : null;

    /// <summary>By topology: the same with the islands that links join as one.</summary>
    private readonly Dictionary<Topology, Topology> joined = [];

    public UnitMargin MarginOf(int interval, int unit) => margins.Of(interval, unit);

    public IntervalResult WithGridPrices(int interval, Topology topology, IntervalResult result) => prices is null ? result
        : WithPrices(result, interval, joined.GetValueOrDefault(topology) ?? (joined[topology] = topology.WithLinks(scenario)), prices);

    /// <summary>With the prices of reserves and constraints too.</summary>
    public IntervalResult[] Intervals(Evaluation evaluation) =>
    [
        .. evaluation.Intervals.Select((interval, t) => prices is null ? interval : interval with
        {
            Reserves = interval.Reserves?.Select((reserve, r) => reserve with { PricePerMwh = Finite(prices.ReservePerMwh?[t][r]) })
                .ToArray(),
            Constraints = WithShadowPrices(interval.Constraints, t, ConstraintSpan.Interval, prices),
        }),
    ];

    public IReadOnlyDictionary<string, EmissionTotal>? Emissions(Evaluation evaluation) => evaluation.Emissions?.ToDictionary(
        total => total.Key,
        total => prices is not null && scenario.Request.EmissionPolicies?.GetValueOrDefault(total.Key)?.CapMass is not null
            ? total.Value with { ShadowPricePerMass = Finite(prices.EmissionCapPerMass?.GetValueOrDefault(total.Key) ?? 0) }
            : total.Value);

    public IReadOnlyList<ConstraintResult>? HorizonConstraints(Evaluation evaluation) => prices is null
        ? evaluation.Constraints
        : WithShadowPrices(evaluation.Constraints, problem.IntervalCount - 1, ConstraintSpan.Horizon, prices);

    public IReadOnlyList<BindingContingency>? BindingContingencies(Evaluation evaluation)
    {
        if (prices is null || evaluation.BindingContingencies is not { } binding)
        {
            return evaluation.BindingContingencies;
        }

        var byIds = prices.ContingencyPerMwh?.ToDictionary(
            price => (price.Key.Interval, scenario.Lines[price.Key.Outage].Id, scenario.Lines[price.Key.Line].Id), price => price.Value);
        return [.. binding.Select(entry => entry with
        {
            ShadowPricePerMwh = Finite(byIds?.GetValueOrDefault((entry.Interval, entry.Outage, entry.Line)) ?? 0),
        })];
    }

    private static double? Finite(double? price) => price is { } value && double.IsFinite(value) ? value : null;

    /// <param name="topology">Its islands are those that links join too.</param>
    private IntervalResult WithPrices(IntervalResult interval, int t, Topology topology, Prices duals)
    {
        var busPrice = duals.BusPerMwh[t];
        var energyPrice = IslandMeans.Of(busPrice, topology.IslandOf, topology.IslandRoots.Count, problem.BusDemandMw[t]);
        var pricedIslands = energyPrice.Where(double.IsFinite).ToArray();
        var linesInService = Enumerable.Range(0, scenario.Lines.Count).Where(l => topology.InService[l]);
        var marginalLoss = marginalLosses?.At(t, FlowsMw(interval, linesInService), problem.BusDemandMw[t]);
        return interval with
        {
            PricePerMwh = pricedIslands.Length == 1 ? pricedIslands[0] : null,
            PriceBasis = pricedIslands.Length > 0 ? duals.Basis[t] : null,
            Buses = interval.Buses?.Select((bus, b) => double.IsFinite(busPrice[b]) ? WithPrice(bus, b) : bus).ToArray(),
            Lines = interval.Lines?.Zip(linesInService, (line, l) => line with { ShadowPricePerMwh = Finite(duals.LinePerMwh?[t][l] ?? 0) })
                .ToArray(),
            Links = interval.Links?.Select((link, k) => link with { ShadowPricePerMwh = Finite(duals.LinkPerMwh?[t][k] ?? 0) }).ToArray(),
        };

        BusResult WithPrice(BusResult bus, int b)
        {
            var energy = energyPrice[topology.IslandOf[b]];
            var loss = Finite(energy * marginalLoss?[b]);
            return bus with
            {
                PricePerMwh = busPrice[b],
                Energy = Finite(energy),
                Loss = loss,
                Congestion = Finite(busPrice[b] - energy - (loss ?? 0)),
            };
        }
    }

    /// <summary>[line], those out of service too.</summary>
    private double[] FlowsMw(IntervalResult interval, IEnumerable<int> linesInService)
    {
        var flowsMw = new double[scenario.Lines.Count];
        foreach (var (line, l) in (interval.Lines ?? []).Zip(linesInService))
        {
            flowsMw[l] = line.FlowMw;
        }

        return flowsMw;
    }

    private ConstraintResult[]? WithShadowPrices(IReadOnlyList<ConstraintResult>? results, int t, ConstraintSpan span, Prices duals) =>
        results?.Zip(
            Enumerable.Range(0, scenario.Constraints.Count).Where(c => (scenario.Constraints[c].Over ?? ConstraintSpan.Interval) == span),
            (result, c) => result with { ShadowPricePerMwh = Finite(duals.ConstraintPerMwh?[t][c] ?? 0) }).ToArray();
}
