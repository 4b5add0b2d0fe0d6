namespace Dispatch.Core.Grid;

/// <summary>A line on a loop. Sign is 1 where the loop runs from the line's "from" bus to its "to" bus, and else −1.</summary>
internal readonly record struct LoopStep(int Line, int Sign);

/// <summary>
/// Independent loops of a grid, one for each line beyond a spanning forest. The grid is built up line by line, outwards from each
/// island's first bus, and a line that closes a loop takes the shortest way back. Short loops keep the voltage law's rows sparse.
/// </summary>
internal sealed class LoopBasis
{
    private readonly Branch[] branches;
    private readonly List<int>[] linesAt;
    private readonly bool[] isBuilt;

    // The search for a way back: the line for which each bus was last reached, counted from 1, and the line that led to it.
    private readonly int[] reachedFor;
    private readonly int[] reachedBy;
    private readonly Queue<int> frontier = [];

    private LoopBasis(Branch[] branches, List<int>[] linesAt)
    {
        this.branches = branches;
        this.linesAt = linesAt;
        isBuilt = new bool[branches.Length];
        reachedFor = new int[linesAt.Length];
        reachedBy = new int[linesAt.Length];
    }

    /// <summary>Each loop is found when it is asked for, so that the caller can stop in between.</summary>
    /// <param name="linesAt">[bus]: its lines in service.</param>
    public static IEnumerable<LoopStep[]> Of(Branch[] branches, List<int>[] linesAt, IEnumerable<int> firstBuses) =>
        new LoopBasis(branches, linesAt).Build(new Queue<int>(firstBuses));

    private IEnumerable<LoopStep[]> Build(Queue<int> pending)
    {
        var isJoined = new bool[linesAt.Length];
        while (pending.TryDequeue(out var bus))
        {
            isJoined[bus] = true;
            foreach (var line in linesAt[bus].Where(line => !isBuilt[line]))
            {
                var other = OtherEnd(line, bus);
                if (isJoined[other])
                {
                    yield return LoopThrough(line);
                }
                else
                {
                    isJoined[other] = true;
                    pending.Enqueue(other);
                }

                isBuilt[line] = true;
            }
        }
    }

    private int OtherEnd(int line, int bus) => branches[line].From == bus ? branches[line].To : branches[line].From;

    private LoopStep[] LoopThrough(int closing)
    {
        var from = branches[closing].From;
        var to = branches[closing].To;
        frontier.Clear();
        frontier.Enqueue(from);
        reachedFor[from] = closing + 1;
        while (reachedFor[to] != closing + 1)
        {
            var bus = frontier.Dequeue();
            foreach (var line in linesAt[bus])
            {
                if (isBuilt[line] && OtherEnd(line, bus) is var other && reachedFor[other] != closing + 1)
                {
                    reachedFor[other] = closing + 1;
                    reachedBy[other] = line;
                    frontier.Enqueue(other);
                }
            }
        }

        List<LoopStep> loop = [new(closing, 1)];
        for (var bus = to; bus != from; bus = OtherEnd(reachedBy[bus], bus))
        {
            loop.Add(new LoopStep(reachedBy[bus], branches[reachedBy[bus]].From == bus ? 1 : -1));
        }

        return [.. loop];
    }
}
