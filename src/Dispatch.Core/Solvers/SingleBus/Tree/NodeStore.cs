using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Tree;

/// <summary>Holds a unit at or above an output (up), or at or below it (down).</summary>
internal readonly record struct BranchLimit(int Unit, Direction Side, double LimitMw);

/// <summary>A box that is still to be searched, with its parent's bound and price.</summary>
internal readonly record struct OpenNode(int Id, double Bound, double Price);

/// <summary>
/// The open nodes, each stored as one branch and its parent. They are taken lowest bound first. Once the store is full, new nodes go
/// on a stack instead, so memory grows only with the depth of the tree.
/// </summary>
internal sealed class NodeStore(int capacity)
{
    public const int Root = -1;

    private readonly PriorityQueue<(int Id, double Price), double> queue = new();
    private readonly Stack<OpenNode> stack = new();
    private Link[] links = new Link[16];
    private int used;
    private int firstFree = Root;
    private int live;

    /// <summary>The lowest bound of any open node; infinite where there is none.</summary>
    public double LowestBound
    {
        get
        {
            var lowest = LowestQueuedBound;
            foreach (var node in stack)
            {
                lowest = Math.Min(lowest, node.Bound);
            }

            return lowest;
        }
    }

    public double LowestQueuedBound => queue.TryPeek(out _, out var bound) ? bound : double.PositiveInfinity;

    /// <param name="parent">With the bound and price that it was found to have.</param>
    /// <param name="isNext">Whether to take it before all others.</param>
    public void Add(OpenNode parent, BranchLimit branch, bool isNext)
    {
        var id = Allocate();
        links[id] = new Link(branch, parent.Id, 1);
        if (parent.Id != Root)
        {
            links[parent.Id].Holders++;
        }

        if (isNext || live > capacity)
        {
            stack.Push(parent with { Id = id });
        }
        else
        {
            queue.Enqueue((id, parent.Price), parent.Bound);
        }
    }

    public OpenNode Take()
    {
        if (stack.TryPop(out var node))
        {
            return node;
        }

        var bound = LowestQueuedBound;
        var (id, price) = queue.Dequeue();
        return new OpenNode(id, bound, price);
    }

    public (BranchLimit BranchLimit, int Parent) Read(int id) => (links[id].BranchLimit, links[id].Parent);

    /// <summary>Ends the work on a node that was taken. It stays, as do its ancestors, for as long as a child needs it.</summary>
    public void Release(int id)
    {
        while (id != Root && --links[id].Holders == 0)
        {
            var parent = links[id].Parent;
            links[id].Parent = firstFree;
            firstFree = id;
            live--;
            id = parent;
        }
    }

    private int Allocate()
    {
        live++;
        if (firstFree is var id and not Root)
        {
            firstFree = links[id].Parent;
            return id;
        }

        if (used == links.Length)
        {
            Array.Resize(ref links, 2 * used);
        }

        return used++;
    }

    /// <param name="Parent">In a free slot, the next free slot.</param>
    private record struct Link(BranchLimit BranchLimit, int Parent, int Holders);
}
