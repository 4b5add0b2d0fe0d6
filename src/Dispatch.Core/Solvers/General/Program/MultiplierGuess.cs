namespace Dispatch.Core.Solvers.General.Program;

/// <summary>Multipliers for the simplex method to start from, taken from the last solutions of a program's intervals.</summary>
internal static class MultiplierGuess
{
    /// <param name="last">[interval of the window]: its last solution, or else that of an interval like it, if there is one.</param>
    /// <returns>[row].</returns>
    public static double[] For(WindowProgram program, IntervalPoint?[] last)
    {
        var duals = new double[program.Tags.Count];
        Dictionary<RowTag, double> byTag = [];
        foreach (var (interval, point) in program.Window.Intervals.Zip(last))
        {
            if (point is not null)
            {
                CopyTagged(point, program, interval, duals, byTag);
            }

            // Another interval with as many columns most likely has the same units online, and so the same rows.
            if (point is not null && (point.Interval == interval || point.Values.Length == program.BlockAt(interval)[^1]))
            {
                CopyUntagged(point, program, interval, duals);
            }
        }

        for (var row = 0; row < duals.Length; row++)
        {
            duals[row] = duals[row] == 0 ? 0 : program.Program.Rows[row].Limits.Admissible(duals[row]);
        }

        return duals;
    }

    /// <summary>Of another interval, the tagged rows of single resources, such as ramps, do not carry over.</summary>
    /// <param name="byTag">Work space.</param>
    private static void CopyTagged(
        IntervalPoint point, WindowProgram program, int interval, double[] duals, Dictionary<RowTag, double> byTag)
    {
        var (source, known) = point.Source;
        byTag.Clear();
        for (var (row, end) = source.RowsAt(point.Interval); row < end; row++)
        {
            if (known[row] != 0 && source.Tags[row] is { Owner: not null } tag
                && (point.Interval == interval || source.ResourceRows.BinarySearch(row) < 0))
            {
                byTag[tag with { Interval = interval }] = known[row];
            }
        }

        for (var (row, end) = program.RowsAt(interval); row < end; row++)
        {
            duals[row] = program.Tags[row] is { Owner: not null } tag ? byTag.GetValueOrDefault(tag) : 0;
        }
    }

    /// <summary>The rows that only say what columns mean are there from the first round on, and in the same order.</summary>
    private static void CopyUntagged(IntervalPoint point, WindowProgram program, int interval, double[] duals)
    {
        var (source, known) = point.Source;
        var (from, sourceEnd) = source.RowsAt(point.Interval);
        var (to, end) = program.RowsAt(interval);
        while (from < sourceEnd && to < end)
        {
            if (source.Tags[from].Owner is not null)
            {
                from++;
            }
            else if (program.Tags[to].Owner is not null)
            {
                to++;
            }
            else
            {
                duals[to++] = known[from++];
            }
        }
    }
}
