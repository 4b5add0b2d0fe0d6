namespace Dispatch.Core.Solvers.Horizon.Search;

/// <summary>A stretch of intervals, from the first up to but not including the end.</summary>
internal readonly record struct Stretch(int First, int End)
{
    public int Length => End - First;
}

/// <summary>A stretch of a plan, in which some units are being moved in place.</summary>
internal sealed class Draft
{
    private readonly Landscape landscape;
    private readonly Plan plan;
    private readonly Stretch stretch;
    private readonly int[] units;
    private readonly double[][] outputMw;

    /// <summary>[interval][track]: ∂losses/∂output, kept up to date for the units that move.</summary>
    private readonly double[][] marginalLoss;

    public Draft(Landscape landscape, Plan plan, Stretch stretch, int[] units)
    {
        (this.landscape, this.plan, this.stretch, this.units) = (landscape, plan, stretch, units);
        outputMw = Array.ConvertAll(plan.Rows[stretch.First..stretch.End], row => row.OutputMw.ToArray());
        marginalLoss = Array.ConvertAll(outputMw, row =>
        {
            var losses = new double[row.Length];
            Array.ForEach(units, unit => losses[unit] = landscape.Problem.Losses?.MarginalLoss(unit, row) ?? 0);
            return losses;
        });
    }

    /// <summary>In any interval of the horizon.</summary>
    public double[] OutputMw(int t) => t >= stretch.First && t < stretch.End ? outputMw[t - stretch.First] : plan.Rows[t].OutputMw;

    /// <summary>The share of one more MW that is not lost.</summary>
    public double Delivered(int t, int track) => 1 - marginalLoss[t - stretch.First][track];

    public void Move(int t, int track, double toMw)
    {
        var (row, losses) = (outputMw[t - stretch.First], marginalLoss[t - stretch.First]);
        var stepMw = toMw - row[track];
        row[track] = toMw;
        if (stepMw != 0 && track != landscape.Slack && landscape.Problem.Losses?.B[track] is { } coefficients)
        {
            foreach (var unit in units)
            {
                losses[unit] += 2 * coefficients[unit] * stepMw;
            }
        }
    }

    public Plan ToPlan()
    {
        Row[] rows = [.. plan.Rows];
        for (var t = stretch.First; t < stretch.End; t++)
        {
            rows[t] = OutputMw(t).AsSpan().SequenceEqual(rows[t].OutputMw) ? rows[t] : landscape.RowOf(t, OutputMw(t));
        }

        return new Plan(rows);
    }
}
