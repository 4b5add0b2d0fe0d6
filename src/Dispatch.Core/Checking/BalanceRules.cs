using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using static Dispatch.Core.Checking.ViolationLog;

namespace Dispatch.Core.Checking;

/// <summary>That each island's generation meets its demand and losses.</summary>
internal sealed class BalanceRules(Scenario scenario, Schedule schedule, ViolationLog log)
{
    private const int NamedBuses = 20;

    private readonly int[] unitBus = [.. scenario.Units.Select(unit => scenario.BusOf(unit.Bus))];

    /// <returns>Net injections by bus. An island's mismatch is spread over its positive demand, so any schedule has flows.</returns>
    public double[] Check(int t, Topology topology, double[] demandMw, double lossesMw)
    {
        var injectionMw = Injections(t, demandMw, lossesMw);
        var islandCount = topology.IslandRoots.Count;
        var (mismatchMw, loadMw, unservedMw) = (new double[islandCount], new double[islandCount], new double[islandCount]);
        for (var bus = 0; bus < demandMw.Length; bus++)
        {
            var island = topology.IslandOf[bus];
            if (scenario.System.Network is { } network)
            {
                var (shedMw, spilledMw) = (schedule.UnservedMw?[t][bus] ?? 0, schedule.SurplusMw?[t][bus] ?? 0);
                CheckDeclared(t, network.Buses[bus].Id, demandMw[bus], shedMw, spilledMw);
                injectionMw[bus] += shedMw - spilledMw;
                unservedMw[island] += shedMw;
            }

            mismatchMw[island] += injectionMw[bus];
            loadMw[island] += Math.Max(0, demandMw[bus]);
        }

        for (var island = 0; island < islandCount; island++)
        {
            if (Exceeds(Math.Abs(mismatchMw[island])))
            {
                LogMismatch(t, topology, island, mismatchMw[island], sheddableMw: loadMw[island] - unservedMw[island]);
            }
        }

        for (var bus = 0; bus < demandMw.Length; bus++)
        {
            if (demandMw[bus] > 0)
            {
                injectionMw[bus] -= mismatchMw[topology.IslandOf[bus]] * demandMw[bus] / loadMw[topology.IslandOf[bus]];
            }
        }

        return injectionMw;
    }

    private double[] Injections(int t, double[] demandMw, double lossesMw)
    {
        var loadMw = demandMw.Sum(mw => Math.Max(0, mw));
        var injectionMw = Array.ConvertAll(demandMw, mw => mw > 0 ? -mw - lossesMw * mw / loadMw : -mw);
        if (loadMw == 0)
        {
            // Validation leaves this to the single bus, since on a network losses need demand to be drawn at.
            injectionMw[0] -= lossesMw;
        }

        for (var i = 0; i < unitBus.Length; i++)
        {
            injectionMw[unitBus[i]] += schedule.OutputMw[t][i];
        }

        for (var s = 0; s < scenario.Stores.Count; s++)
        {
            injectionMw[scenario.BusOf(scenario.Stores[s].Bus)] += schedule.StorageMw?[t][s] ?? 0;
        }

        return injectionMw;
    }

    private void CheckDeclared(int t, string busId, double demandMw, double unservedMw, double surplusMw)
    {
        if (Exceeds(Math.Abs(unservedMw)))
        {
            var possible = unservedMw > 0 && !Exceeds(unservedMw - demandMw);
            log.Add(t, ConstraintKind.Unserved, [busId], Math.Abs(unservedMw),
                $"At bus {busId}, {unservedMw:0.######} MW of a demand of {demandMw:0.######} MW goes unserved.",
                possible ? log.Prices.UnservedPerMwh : null);
        }

        if (Exceeds(Math.Abs(surplusMw)))
        {
            log.Add(t, ConstraintKind.Surplus, [busId], Math.Abs(surplusMw),
                $"At bus {busId}, {surplusMw:0.######} MW has no taker.", surplusMw > 0 ? log.Prices.SurplusPerMwh : null);
        }
    }

    private void LogMismatch(int t, Topology topology, int island, double mismatchMw, double sheddableMw)
    {
        string[] buses = topology.IslandRoots.Count > 1 && scenario.System.Network is { } network
            ? [.. network.Buses.Skip(topology.IslandRoots[island])
                .Where((_, k) => topology.IslandOf[topology.IslandRoots[island] + k] == island).Take(NamedBuses).Select(bus => bus.Id)]
            : [];
        var subject = buses.Length > 0 ? $"On the island of bus {buses[0]}, generation" : "Generation";
        if (mismatchMw > 0)
        {
            log.Add(t, ConstraintKind.Surplus, buses, mismatchMw,
                $"{subject} exceeds demand and losses by {mismatchMw:0.######} MW.", log.Prices.SurplusPerMwh);
        }
        else
        {
            log.Add(t, ConstraintKind.Unserved, buses, -mismatchMw,
                $"{subject} falls {-mismatchMw:0.######} MW short of demand and losses.",
                Exceeds(-mismatchMw - sheddableMw) ? null : log.Prices.UnservedPerMwh);
        }
    }
}
