using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Swarm.Space;

namespace Dispatch.Core.Solvers.Swarm.Repair;

/// <summary>Makes one area feasible. Where the nearest sides of the zones cannot meet the demand, it searches for sides that can.</summary>
internal sealed class AreaRepair(SearchSpace space, LineMonitor? lines, StopCheck stop)
{
    /// <summary>Keeps the search within the stack.</summary>
    private const int DeepestSearch = 500;

    private readonly FlowRepair flows = new(space.UnitCount, lines, stop);
    private readonly MwRange[] windows = new MwRange[space.UnitCount];
    private readonly MwRange[] stretches = new MwRange[space.UnitCount];
    private int triesLeft;

    /// <param name="outputMw">By unit of the system, as are the windows.</param>
    /// <param name="tries">The most choices of sides to try.</param>
    public bool Repair(BalanceArea area, Span<double> outputMw, ReadOnlySpan<MwRange> unitWindows, int tries)
    {
        for (var k = 0; k < area.Units.Length; k++)
        {
            windows[k] = unitWindows[area.Units[k]];
        }

        triesLeft = tries;
        flows.Begin(area);
        return Search(area, outputMw, depth: 0);
    }

    /// <summary>Depth first: ignore the zones, find a unit that lands inside one, and hold it to one side and then to the other.</summary>
    private bool Search(BalanceArea area, Span<double> outputMw, int depth)
    {
        var (count, hasChoice) = (area.Units.Length, false);
        for (var k = 0; k < count; k++)
        {
            stretches[k] = windows[k].StretchNearest(outputMw[area.Units[k]], space.Problem.Units[area.Units[k]].Zones);
            hasChoice |= stretches[k] != windows[k];
        }

        if (flows.Repair(area, outputMw, stretches.AsSpan(0, count)))
        {
            return true;
        }

        if (!hasChoice || triesLeft-- <= 0 || depth > DeepestSearch || !flows.Repair(area, outputMw, windows.AsSpan(0, count)))
        {
            return false;
        }

        return DeepestInZone(area, outputMw) is not var (unit, zone) || TrySides(area, outputMw, unit, zone, depth + 1);
    }

    private bool TrySides(BalanceArea area, Span<double> outputMw, int k, MwRange zone, int depth)
    {
        var (window, isNearerTop) = (windows[k], outputMw[area.Units[k]] > (zone.LowMw + zone.HighMw) / 2);
        var (below, above) = (window with { HighMw = zone.LowMw }, window with { LowMw = zone.HighMw });
        foreach (var side in (ReadOnlySpan<MwRange>)(isNearerTop ? [above, below] : [below, above]))
        {
            windows[k] = side;
            if (!stop.IsStopped && Search(area, outputMw, depth))
            {
                return true;
            }
        }

        windows[k] = window;
        return false;
    }

    private (int Unit, MwRange Zone)? DeepestInZone(BalanceArea area, ReadOnlySpan<double> outputMw)
    {
        (int, MwRange)? deepest = null;
        var largestMw = 0.0;
        for (var k = 0; k < area.Units.Length; k++)
        {
            var output = outputMw[area.Units[k]];
            if (space.Problem.Units[area.Units[k]].Zones.Around(output) is { } zone && zone.DepthOf(output) > largestMw)
            {
                (deepest, largestMw) = ((k, zone), zone.DepthOf(output));
            }
        }

        return deepest;
    }
}
