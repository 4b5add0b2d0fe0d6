namespace Dispatch.Core.Grid;

/// <summary>The islands and bridges of a grid, from one depth-first search (Tarjan's low links).</summary>
internal sealed class Connectivity
{
    private readonly Branch[] branches;
    private readonly int[] firstEnd;
    private readonly int[] nextEnd;
    private readonly int[] visitedAt;
    private readonly int[] lowLink;
    private int clock;

    public Connectivity(int busCount, Branch[] branches, bool[] inService)
    {
        this.branches = branches;
        IslandOf = new int[busCount];
        IsBridge = new bool[branches.Length];
        visitedAt = new int[busCount];
        lowLink = new int[busCount];

        // Each bus has a linked list of line ends: 2·line is the "from" end and 2·line + 1 the "to" end.
        firstEnd = new int[busCount];
        nextEnd = new int[2 * branches.Length];
        Array.Fill(firstEnd, -1);
        for (var end = 0; end < nextEnd.Length; end++)
        {
            if (inService[end / 2])
            {
                nextEnd[end] = firstEnd[BusAt(end)];
                firstEnd[BusAt(end)] = end;
            }
        }

        for (var bus = 0; bus < busCount; bus++)
        {
            if (visitedAt[bus] == 0)
            {
                Explore(bus);
                FirstBuses.Add(bus);
            }
        }
    }

    /// <summary>[bus]. Islands are numbered in the order of their first buses.</summary>
    public int[] IslandOf { get; }

    /// <summary>[island].</summary>
    public List<int> FirstBuses { get; } = [];

    /// <summary>[line]: whether its outage would split its island.</summary>
    public bool[] IsBridge { get; }

    private int BusAt(int end) => end % 2 == 0 ? branches[end / 2].From : branches[end / 2].To;

    private void Explore(int root)
    {
        Stack<(int Bus, int ByLine)> path = [];
        Enter(root, -1);
        while (path.TryPeek(out var step))
        {
            var end = firstEnd[step.Bus];
            if (end < 0)
            {
                path.Pop();
                if (path.TryPeek(out var parent))
                {
                    lowLink[parent.Bus] = Math.Min(lowLink[parent.Bus], lowLink[step.Bus]);
                    IsBridge[step.ByLine] = lowLink[step.Bus] > visitedAt[parent.Bus];
                }

                continue;
            }

            firstEnd[step.Bus] = nextEnd[end];
            var neighbour = BusAt(end ^ 1);
            if (visitedAt[neighbour] == 0)
            {
                Enter(neighbour, end / 2);
            }
            else if (end / 2 != step.ByLine)
            {
                lowLink[step.Bus] = Math.Min(lowLink[step.Bus], visitedAt[neighbour]);
            }
        }

        void Enter(int bus, int byLine)
        {
            visitedAt[bus] = lowLink[bus] = ++clock;
            IslandOf[bus] = FirstBuses.Count;
            path.Push((bus, byLine));
        }
    }
}
