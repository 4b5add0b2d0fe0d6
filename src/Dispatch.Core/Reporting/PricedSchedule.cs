using Dispatch.Core.Checking;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Reporting;

/// <summary>Writes a solver's prices, and what they explain, into the checker's account of its schedule.</summary>
internal sealed class PricedSchedule(DispatchProblem problem, Evaluation evaluation, Prices? prices)
{
    private readonly Scenario scenario = problem.Scenario;

    public IntervalResult[] Intervals()
    {
        var intervals = new IntervalResult[problem.IntervalCount];
        for (var t = 0; t < intervals.Length; t++)
        {
            var interval = evaluation.Intervals[t];

            intervals[t] = interval with
            {
                Reserves = interval.Reserves?.Select((reserve, r) => reserve with { PricePerMwh = Finite(prices?.ReservePerMwh?[t][r]) })
                    .ToArray(),
            };
        }

        if (prices is not null)
        {
            foreach (var topology in Topology.AllOf(scenario))
            {
                topology.Intervals.ForEach(t => intervals[t] = WithPrices(intervals[t], t, topology, prices));
            }
        }

        return intervals;
    }

    public IReadOnlyDictionary<string, EmissionTotal>? Emissions() => evaluation.Emissions?.ToDictionary(
        total => total.Key,
        total => prices is not null && scenario.Request.EmissionPolicies?.GetValueOrDefault(total.Key)?.CapMass is not null
            ? total.Value with { ShadowPricePerMass = Finite(prices.EmissionCapPerMass?.GetValueOrDefault(total.Key) ?? 0) }
            : total.Value);

    public IReadOnlyList<BindingContingency>? BindingContingencies()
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

    private IntervalResult WithPrices(IntervalResult interval, int t, Topology topology, Prices duals)
    {
        var busPrice = duals.BusPerMwh[t];
        var energyPrice = EnergyPrices(topology, busPrice, problem.BusDemandMw[t]);
        var pricedIslands = energyPrice.Where(double.IsFinite).ToArray();
        var linesInService = Enumerable.Range(0, topology.InService.Length).Where(l => topology.InService[l]);
        return interval with
        {
            PricePerMwh = pricedIslands.Length == 1 ? pricedIslands[0] : null,
            PriceBasis = pricedIslands.Length > 0 ? duals.Basis[t] : null,
            Buses = interval.Buses?.Select((bus, b) => !double.IsFinite(busPrice[b]) ? bus : bus with
            {
                PricePerMwh = busPrice[b],
                Energy = Finite(energyPrice[topology.IslandOf[b]]),
                Congestion = Finite(busPrice[b] - energyPrice[topology.IslandOf[b]]),
            }).ToArray(),
            Lines = interval.Lines?.Zip(linesInService, (line, l) => line with { ShadowPricePerMwh = Finite(duals.LinePerMwh?[t][l] ?? 0) })
                .ToArray(),
        };
    }

    /// <summary>
    /// Each island's mean over its buses that have a price, weighted by positive demand, or by bus where they have none. The mean is taken
    /// of differences from the first such bus, so that an island with one price has a congestion of exactly zero.
    /// </summary>
    private static double[] EnergyPrices(Topology topology, double[] busPrice, double[] demandMw)
    {
        var islandCount = topology.IslandRoots.Count;
        var firstPrice = Enumerable.Repeat(double.NaN, islandCount).ToArray();
        var loadMw = new double[islandCount];
        int[] pricedBuses = [.. Enumerable.Range(0, busPrice.Length).Where(bus => double.IsFinite(busPrice[bus]))];
        foreach (var bus in pricedBuses)
        {
            var island = topology.IslandOf[bus];
            firstPrice[island] = double.IsNaN(firstPrice[island]) ? busPrice[bus] : firstPrice[island];
            loadMw[island] += Math.Max(0, demandMw[bus]);
        }

        var weight = new double[islandCount];
        var weighted = new double[islandCount];
        foreach (var bus in pricedBuses)
        {
            var island = topology.IslandOf[bus];
            var share = loadMw[island] > 0 ? Math.Max(0, demandMw[bus]) : 1;
            weight[island] += share;
            weighted[island] += share * (busPrice[bus] - firstPrice[island]);
        }

        return [.. firstPrice.Select((price, island) => price + weighted[island] / weight[island])];
    }

    private static double? Finite(double? price) => price is { } value && double.IsFinite(value) ? value : null;
}
