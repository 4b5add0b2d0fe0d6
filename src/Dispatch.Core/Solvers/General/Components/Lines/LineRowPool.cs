using Dispatch.Core.Solvers.General.Program;

namespace Dispatch.Core.Solvers.General.Components.Lines;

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

/// <summary>The line limits that have been found broken so far, and the form that each interval gives them.</summary>
internal sealed class LineRowPool(DispatchModel model)
{
    private readonly List<LineRow>[] rows = [.. model.Problem.States.Select(_ => new List<LineRow>())];
    private readonly GridForm[] forms = new GridForm[model.Problem.IntervalCount];

    public IReadOnlyList<LineRow> RowsAt(int interval) => rows[interval];

    public GridForm FormAt(int interval) => model.CurvedInFlows is null ? forms[interval] : GridForm.Flows;

    public void Add(int interval, LineRow row)
    {
        rows[interval].Add(row);
        model.NoteNewRows(interval);
    }

    public void Remove(int interval, LineRow row)
    {
        rows[interval].Remove(row);
        model.NoteNewRows(interval);
    }

    /// <returns>What takes the pool back to its present rows and forms.</returns>
    public Action Save()
    {
        var earlierRows = Array.ConvertAll(rows, own => own.ToList());
        GridForm[] earlierForms = [.. forms];
        return () =>
        {
            earlierRows.CopyTo(rows, 0);
            earlierForms.CopyTo(forms, 0);
        };
    }

    public void WriteOutGrid(int interval)
    {
        forms[interval] = GridForm.Flows;
        model.NoteNewRows(interval);
    }

    /// <summary>Goes back to shift factors for good, and forgets the rows that have none.</summary>
    /// <returns>Whether the grid was written out in any of the intervals.</returns>
    public bool GiveUpFlows(int first, int end)
    {
        int[] writtenOut = [.. Enumerable.Range(first, end - first).Where(interval => forms[interval] == GridForm.Flows)];
        foreach (var interval in writtenOut)
        {
            forms[interval] = GridForm.OnlyShiftFactors;
            rows[interval].RemoveAll(row => row.Coefficients.Length == 0);
            model.NoteNewRows(interval);
        }

        return writtenOut.Length > 0;
    }
}
