using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.Annealing.Search;

/// <summary>The outputs of one interval, the slack's last. It never changes, so plans can share it.</summary>
internal sealed class PlanInterval(double[] outputMw, double costPerHour)
{
    public double[] OutputMw => outputMw;

    public double CostPerHour => costPerHour;
}

/// <summary>A row for each interval. It keeps every limit, zone and ramp, and meets demand unless it uses the slack.</summary>
internal sealed class Plan(PlanInterval[] rows)
{
    public PlanInterval[] Rows => rows;

    /// <summary>Summed over the intervals.</summary>
    public double CostPerHour { get; } = rows.Sum(row => row.CostPerHour);

    public bool IsBalanced => Array.TrueForAll(rows, row => row.OutputMw[^1] == 0);

    /// <summary>The plan in which each unit follows its target as nearly as it can.</summary>
    /// <param name="targetMw">[interval][unit]; null for the middle of each corridor.</param>
    public static Plan Near(AnnealingProblem model, double[][]? targetMw)
    {
        double[][] pathMw =
        [
            .. model.Tracks[..^1].Select(track => track.Corridor).Select((corridor, i) =>
                corridor.Follow(t => targetMw?[t][i] ?? corridor.Hull(t).LowMw + corridor.Hull(t).WidthMw / 2)),
        ];
        return new Plan(
            [.. Enumerable.Range(0, model.IntervalCount).Select(t => model.RowOf(t, Array.ConvertAll(pathMw, path => path[t])))]);
    }

    /// <summary>By more than rounding, so that a search cannot go on for ever on gains that are worth nothing.</summary>
    public bool IsCheaperThan(Plan other) =>
        CostPerHour < other.CostPerHour - 10 * Tolerance.LeastGain * Math.Max(1, Math.Abs(other.CostPerHour));

    public Schedule ToSchedule() => new(Array.ConvertAll(rows, row => row.OutputMw[..^1]));
}
