using System.Collections.Concurrent;
using Dispatch.Core.Model;

namespace Dispatch.Core.Grid;

/// <summary>A scenario's network in each interval. Without a network it is one bus and no lines.</summary>
internal sealed class PowerGrid
{
    private readonly Scenario scenario;
    private readonly int[] switchedLines;
    private readonly Topology?[] byInterval;
    private readonly ConcurrentDictionary<string, Topology> bySwitching = [];

    public PowerGrid(Scenario scenario)
    {
        this.scenario = scenario;
        var lines = scenario.Lines;
        var request = scenario.Request;
        var baseMva = scenario.System.Network?.BaseMva ?? 1;
        var named = (request.Contingencies ?? []).Select(contingency => contingency.Line).ToHashSet();
        var indices = Enumerable.Range(0, lines.Count);
        Branches = [.. lines.Select(line => Branch.Of(line, scenario.BusOf(line.From), scenario.BusOf(line.To), baseMva))];
        Outages = [.. indices.Where(line => request.AllLineContingencies == true || named.Contains(lines[line].Id))];
        switchedLines = [.. indices.Where(line => request.LineConditions?.GetValueOrDefault(lines[line].Id)?.InService is not null)];
        byInterval = new Topology?[scenario.IntervalCount];
    }

    /// <summary>[line].</summary>
    public Branch[] Branches { get; }

    /// <summary>The lines whose outage the request secures against. Each applies where the interval's topology can lose it.</summary>
    public int[] Outages { get; }

    /// <summary>Factorised when first asked for. Intervals with the same lines in service share one instance.</summary>
    public Topology TopologyAt(int interval) => byInterval[interval] ??= Find(interval);

    /// <summary>[bus]: each bus's share of the losses, in proportion to positive demand. All zero where no bus has any.</summary>
    public static double[] LossShares(double[] busDemandMw)
    {
        var totalMw = busDemandMw.Sum(demandMw => Math.Max(0, demandMw));
        return Array.ConvertAll(busDemandMw, demandMw => demandMw > 0 ? demandMw / totalMw : 0);
    }

    private Topology Find(int interval)
    {
        string switching = new(Array.ConvertAll(switchedLines, line => scenario.IsInService(interval, line) ? '1' : '0'));
        return bySwitching.GetOrAdd(switching, _ => new Topology(
            scenario.BusCount, Branches, [.. Enumerable.Range(0, Branches.Length).Select(line => scenario.IsInService(interval, line))]));
    }
}
