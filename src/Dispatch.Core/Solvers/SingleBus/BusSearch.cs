using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.SingleBus.Curves;
using Dispatch.Core.Solvers.SingleBus.Knapsack;
using Dispatch.Core.Solvers.SingleBus.Schedules;
using Dispatch.Core.Solvers.SingleBus.Tree;

namespace Dispatch.Core.Solvers.SingleBus;

/// <summary>
/// Runs the tree and, where that is slow to finish, the dynamic program beside it, until either closes the gap. They take turns by
/// counted work and not by the clock, so every run gives the same answer.
/// </summary>
internal sealed class BusSearch(Fleet fleet, Incumbent incumbent, SearchLimits limits, SolveControl control)
{
    private const int NodesPerReport = 256;

    private readonly TreeSearch tree = new(fleet, incumbent, new NodeStore(limits.NodeCapacity), control);
    private readonly KnapsackSearch knapsack = new(fleet, incumbent);

    public long Nodes => tree.Nodes;

    /// <summary>On the cost per hour of every schedule.</summary>
    public double LowerBound => Math.Min(incumbent.Cost, Math.Max(tree.LowerBound, knapsack.LowerBound));

    public Misses NearestMisses => knapsack.Misses ?? tree.NearestMisses;

    private bool IsOpen => tree.IsOpen && knapsack.LowerBound < incumbent.Cutoff;

    /// <summary>About four times the work of a node, since the program nearly always wins once the tree has had its head start.</summary>
    private long KnapsackWorkPerNode => 200 + 8L * fleet.Count;

    public StopReason Run()
    {
        tree.VisitRoot();
        var rootPrice = tree.Price;
        using var knapsackSteps = KnapsackSteps(rootPrice);
        for (var (turn, credit) = (0L, 0L); IsOpen; turn++)
        {
            if (turn % NodesPerReport == 0)
            {
                control.ReportBound(LowerBound * fleet.Bus.Hours);
            }

            if (Nodes >= limits.NodeBudget || control.ShouldStop)
            {
                return Nodes >= limits.NodeBudget ? StopReason.Iterations : control.Interruption;
            }

            if (credit > 0 && knapsackSteps.MoveNext())
            {
                credit -= knapsackSteps.Current;
                continue;
            }

            tree.VisitNext();
            credit += Nodes >= limits.TreeHeadStart ? KnapsackWorkPerNode : 0;
        }

        // Infeasibility is proven only if every box was closed for it.
        return incumbent.Exists ? StopReason.Gap : double.IsPositiveInfinity(LowerBound) ? StopReason.Infeasible : StopReason.Iterations;
    }

    private IEnumerator<long> KnapsackSteps(double price)
    {
        foreach (var work in fleet.Bus.Losses is null ? knapsack.Run(price) : [])
        {
            yield return work;
        }
    }
}
