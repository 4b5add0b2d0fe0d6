using Dispatch.Core.Model;

namespace Dispatch.Core.Solvers.Horizon.Search;

/// <summary>The outputs of one interval, the slack's last. It never changes, so plans can share it.</summary>
internal sealed class Row(double[] outputMw, double costPerHour)
{
    /// <summary>An imbalance that counts as none. It is well within what the checker allows.</summary>
    public const double BalancedMw = 1e-7;

    public double[] OutputMw => outputMw;

    public double CostPerHour => costPerHour;
}

/// <summary>A row for each interval. It keeps every limit, zone and ramp, and meets demand unless it uses the slack.</summary>
internal sealed class Plan(Row[] rows)
{
    public Row[] Rows => rows;

    /// <summary>Summed over the intervals.</summary>
    public double CostPerHour { get; } = rows.Sum(row => row.CostPerHour);

    public bool IsBalanced => Array.TrueForAll(rows, row => row.OutputMw[^1] == 0);

    /// <summary>The plan in which each unit follows its target as nearly as it can.</summary>
    /// <param name="targetMw">[interval][unit]; null for the middle of each corridor.</param>
    public static Plan Near(Landscape landscape, double[][]? targetMw)
    {
        double[][] pathMw =
        [
            .. landscape.Tracks[..^1].Select(track => track.Corridor).Select((corridor, i) =>
                corridor.Follow(t => targetMw?[t][i] ?? corridor.Hull(t).LowMw + corridor.Hull(t).WidthMw / 2)),
        ];
        return new Plan(
            [.. Enumerable.Range(0, landscape.IntervalCount).Select(t => landscape.RowOf(t, Array.ConvertAll(pathMw, path => path[t])))]);
    }

    /// <summary>By more than rounding, so that a search cannot go on for ever on gains that are worth nothing.</summary>
    public bool IsCheaperThan(Plan other) => CostPerHour < other.CostPerHour - 1e-9 * Math.Max(1, Math.Abs(other.CostPerHour));

    public Schedule ToSchedule() => new(Array.ConvertAll(rows, row => row.OutputMw[..^1]));
}
