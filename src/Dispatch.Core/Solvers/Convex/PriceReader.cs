using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Convex.Stretches;

namespace Dispatch.Core.Solvers.Convex;

/// <summary>Turns the multipliers of a solved relaxation of the whole horizon into prices.</summary>
internal static class PriceReader
{
    public static Prices Read(DispatchModel model, RelaxedPoint point)
    {
        var (scenario, intervals) = (model.Scenario, Enumerable.Range(0, model.Problem.IntervalCount));
        var duals = point.Stretches.SelectMany(stretch => stretch.Duals).Where(dual => dual.Tag.Role != RowRole.Ramp).ToList();
        var byInterval = duals.ToLookup(dual => dual.Tag.Interval);
        double[][] lines = [.. intervals.Select(_ => new double[scenario.Lines.Count])];
        double[][] reserves = [.. intervals.Select(_ => new double[scenario.Reserves.Count])];
        Dictionary<(int Interval, int Outage, int Line), double> contingencies = [];
        var caps = model.Emissions.Caps.ToDictionary(cap => cap.Pollutant, _ => 0.0);
        foreach (var ((role, t, index, limit), dual) in duals)
        {
            if (role == RowRole.Requirement)
            {
                reserves[t][index] = dual;
            }
            else if (role == RowRole.Cap)
            {
                var cap = model.Emissions.Caps[index];
                caps[cap.Pollutant] = -dual * scenario.IntervalHours / cap.MassPerUnit;
            }
            else if (limit is not null)
            {
                lines[t][limit.Side.Line] -= limit.Outages.Length == 0 ? dual : 0;
                foreach (var key in limit.Outages.Select(outage => (t, outage.Line, limit.Side.Line)))
                {
                    contingencies[key] = contingencies.GetValueOrDefault(key) - dual / limit.Count;
                }
            }
        }

        var basis = model.Problem is { IntervalCount: 1, HasNetwork: false } ? point.Stretches[0].Basis : PriceBasis.Dual;
        return new Prices([.. intervals.Select(t => BusPrices(model, t, byInterval[t]))], basis)
        {
            LinePerMwh = lines,
            ContingencyPerMwh = contingencies,
            ReservePerMwh = reserves,
            EmissionCapPerMass = caps,
        };
    }

    /// <summary>One more MW of demand raises its island's balance, and each line's room by the bus's shift factor.</summary>
    private static double[] BusPrices(DispatchModel model, int t, IEnumerable<TaggedValue> duals)
    {
        var (topology, layout, demandMw) = (model.Grid.TopologyAt(t), model.LayoutAt(t), model.Problem.BusDemandMw[t]);
        var islandPrices = Enumerable.Repeat(double.NaN, topology.IslandCount).ToArray();
        foreach (var (bus, _) in layout.AtBuses.AsSpan(0, layout.FirstSurplus))
        {
            islandPrices[topology.IslandOf[bus]] = 0;
        }

        List<(int Line, double Weight)> flows = [];
        foreach (var (tag, dual) in duals)
        {
            flows.AddRange(tag.Line?.Flows.Select(part => (part.Line, dual * part.Weight)) ?? []);
            if (tag.Role == RowRole.Balance)
            {
                islandPrices[tag.Index] += dual;
            }
        }

        // Where demand may be shed, one more MW of it never costs more than shedding that MW.
        var ceiling = model.WholeGoal.Prices.UnservedPerMwh ?? double.PositiveInfinity;
        var prices = flows.Count > 0 ? topology.ShiftFactors([.. flows]) : new double[demandMw.Length];
        for (var bus = 0; bus < prices.Length; bus++)
        {
            prices[bus] =
                Math.Min(prices[bus] + islandPrices[topology.IslandOf[bus]], demandMw[bus] >= 0 ? ceiling : double.PositiveInfinity);
        }

        return prices;
    }
}
