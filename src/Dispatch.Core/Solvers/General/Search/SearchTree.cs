using Dispatch.Core.Solvers.General.Program;

namespace Dispatch.Core.Solvers.General.Search;

/// <summary>Branch and bound for one goal, a node at a time: lowest bound first, and down from there while that stays promising.</summary>
internal sealed class SearchTree
{
    /// <summary>What the open nodes of all the trees of one horizon may take.</summary>
    private const double MostBytes = 300e6;

    private readonly Goal goal;
    private readonly ConvexRelaxation relaxation;
    private readonly Branching branching;
    private readonly int mostOpen;
    private PriorityQueue<Domain, double> open = new();
    private (Domain Domain, double Bound)? next;

    /// <summary>The least bound of the nodes that were closed or given up.</summary>
    private double floor = double.PositiveInfinity;
    private long nodes;

    public SearchTree(DispatchModel model, Goal goal, Domain root, double bound, Incumbent incumbent)
    {
        var costs = new UnitCosts(model, goal, root.Reach);
        this.goal = goal;
        Incumbent = incumbent;
        next = (root, bound);
        relaxation = new ConvexRelaxation(model, goal, costs) { IsOfNode = true };
        branching = new Branching(model, costs);
        var bytesPerInterval = 100 + 16 * root[goal.First].Length;
        mostOpen = Math.Max(16, (int)(MostBytes / model.Problem.IntervalCount / bytesPerInterval));
    }

    public Incumbent Incumbent { get; }

    /// <summary>Infinite once it is proven that there is no schedule.</summary>
    public double Bound => Math.Min(Math.Min(floor, Incumbent.Objective), LeastOpenBound);

    public bool IsDone => LeastOpenBound >= Incumbent.Cutoff;

    private double LeastOpenBound =>
        Math.Min(next?.Bound ?? double.PositiveInfinity, open.TryPeek(out _, out var bound) ? bound : double.PositiveInfinity);

    /// <summary>If this is interrupted, the node still counts as open.</summary>
    public void Step()
    {
        if (next is null && open.TryDequeue(out var lowest, out var lowestBound))
        {
            next = (lowest, lowestBound);
        }

        if (next is not var (domain, inherited))
        {
            return;
        }

        var point = relaxation.Solve(domain, Incumbent.Cutoff);
        var bound = Math.Max(inherited, point.Bound);
        Incumbent.Offer(point);
        if (long.IsPow2(++nodes) && point.Status == RelaxedStatus.Solved && bound < Incumbent.Cutoff)
        {
            Incumbent.Dive(relaxation, domain, point);
        }

        if (bound < Incumbent.Cutoff && branching.Choose(point, goal, domain) is { } choice)
        {
            Branch(domain.Narrowed(branching.RuledIn(point, Incumbent.Objective)), choice, bound);
        }
        else
        {
            floor = Math.Min(floor, bound);
            next = null;
        }
    }

    private void Branch(Domain? domain, BranchingPoint choice, double bound)
    {
        var lowest = Math.Min(bound, LeastOpenBound);
        next = null;
        foreach (var child in new[] { domain?.Narrowed(choice.Preferred), domain?.Narrowed(choice.Other) }.OfType<Domain>())
        {
            if (next is null && !(bound - lowest > 0.3 * (Incumbent.Cutoff - lowest)))
            {
                next = (child, bound);
            }
            else
            {
                open.Enqueue(child, bound);
            }
        }

        if (open.Count > mostOpen)
        {
            // The nodes that are given up keep the bound from ever rising above theirs, so it stays valid.
            var sorted = open.UnorderedItems.OrderBy(node => node.Priority).ToList();
            floor = Math.Min(floor, sorted[mostOpen * 3 / 4].Priority);
            open = new PriorityQueue<Domain, double>(sorted.Take(mostOpen * 3 / 4));
        }
    }
}
