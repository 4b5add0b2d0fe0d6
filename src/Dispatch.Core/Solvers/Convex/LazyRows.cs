using Dispatch.Core.Solvers.Convex.Lines;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Convex;

/// <summary>How an interval's programs hold its line limits.</summary>
internal enum GridForm
{
    /// <summary>As dense rows over the injections, while there are few.</summary>
    ShiftFactors,

    /// <summary>On a column for each line's flow.</summary>
    Flows,

    /// <summary>As dense rows however many there are, since the flows' program was not solved well enough.</summary>
    OnlyShiftFactors,
}

/// <summary>The rows that join the programs only once a solution has broken them. Few ramps, lines and outages ever do.</summary>
internal sealed class LazyRows(DispatchProblem problem)
{
    private readonly SortedSet<int>[] ramps = [.. problem.States.Select(_ => new SortedSet<int>())];
    private readonly List<LineRow>[] lines = [.. problem.States.Select(_ => new List<LineRow>())];
    private readonly bool[] guardedStores = new bool[problem.Scenario.Stores.Count];
    private readonly GridForm[] gridForms = new GridForm[problem.IntervalCount];
    private readonly int[] versions = new int[problem.IntervalCount];

    /// <summary>Changes whenever the interval's rows do.</summary>
    public int VersionAt(int interval) => versions[interval];

    /// <summary>The units whose ramp into the interval has a row.</summary>
    public IReadOnlySet<int> RampsAt(int interval) => ramps[interval];

    public IReadOnlyList<LineRow> LinesAt(int interval) => lines[interval];

    public GridForm GridFormAt(int interval) => gridForms[interval];

    /// <summary>Whether the store has the rows that limit charging and discharging at once.</summary>
    public bool IsGuarded(int store) => guardedStores[store];

    /// <returns>Whether the row is new.</returns>
    public bool AddRamp(int interval, int unit)
    {
        var isNew = ramps[interval].Add(unit);
        versions[interval] += isNew ? 1 : 0;
        return isNew;
    }

    public void AddLine(int interval, LineRow row)
    {
        lines[interval].Add(row);
        versions[interval]++;
    }

    public void RemoveLine(int interval, LineRow row)
    {
        lines[interval].Remove(row);
        versions[interval]++;
    }

    public void WriteOutGrid(int interval)
    {
        gridForms[interval] = GridForm.Flows;
        versions[interval]++;
    }

    /// <summary>Goes back to shift factors for good, and forgets the rows that have none.</summary>
    /// <returns>Whether the grid was written out in any of the intervals.</returns>
    public bool GiveUpFlows(int first, int end)
    {
        int[] writtenOut = [.. Enumerable.Range(first, end - first).Where(interval => gridForms[interval] == GridForm.Flows)];
        foreach (var interval in writtenOut)
        {
            gridForms[interval] = GridForm.OnlyShiftFactors;
            lines[interval].RemoveAll(row => row.Coefficients.Length == 0);
            versions[interval]++;
        }

        return writtenOut.Length > 0;
    }

    /// <returns>Whether the rows are new.</returns>
    public bool Guard(int store)
    {
        if (guardedStores[store])
        {
            return false;
        }

        // Storage ties all intervals into one stretch, so a change to the first is a change to all.
        versions[0]++;
        return guardedStores[store] = true;
    }
}
