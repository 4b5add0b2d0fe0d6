namespace Dispatch.Core.Solvers.Annealing.Search;

/// <summary>A window of intervals, from the first up to but not including the end.</summary>
internal readonly record struct IntervalRange(int First, int End)
{
    public int Length => End - First;
}

/// <summary>A window of a plan, in which some units are being moved in place.</summary>
internal sealed class WorkingPlan
{
    private readonly AnnealingProblem model;
    private readonly Plan plan;
    private readonly IntervalRange window;
    private readonly int[] units;
    private readonly double[][] outputMw;

    /// <summary>[interval][track]: ∂losses/∂output, kept up to date for the units that move.</summary>
    private readonly double[][] marginalLoss;

    public WorkingPlan(AnnealingProblem model, Plan plan, IntervalRange window, int[] units)
    {
        this.model = model;
        this.plan = plan;
        this.window = window;
        this.units = units;
        outputMw = Array.ConvertAll(plan.Rows[window.First..window.End], row => row.OutputMw.ToArray());
        marginalLoss = Array.ConvertAll(outputMw, row =>
        {
            var losses = new double[row.Length];
            Array.ForEach(units, unit => losses[unit] = model.Problem.Losses?.MarginalLoss(unit, row) ?? 0);
            return losses;
        });
    }

    /// <summary>In any interval of the horizon.</summary>
    public double[] OutputMw(int t) => t >= window.First && t < window.End ? outputMw[t - window.First] : plan.Rows[t].OutputMw;

    /// <summary>The share of one more MW that is not lost.</summary>
    public double Delivered(int t, int track) => 1 - marginalLoss[t - window.First][track];

    public void Move(int t, int track, double toMw)
    {
        var row = outputMw[t - window.First];
        var losses = marginalLoss[t - window.First];
        var stepMw = toMw - row[track];
        row[track] = toMw;
        if (stepMw != 0 && track != model.Slack && model.Problem.Losses?.B[track] is { } coefficients)
        {
            foreach (var unit in units)
            {
                losses[unit] += 2 * coefficients[unit] * stepMw;
            }
        }
    }

    public Plan ToPlan()
    {
        PlanInterval[] rows = [.. plan.Rows];
        for (var t = window.First; t < window.End; t++)
        {
            rows[t] = OutputMw(t).AsSpan().SequenceEqual(rows[t].OutputMw) ? rows[t] : model.RowOf(t, OutputMw(t));
        }

        return new Plan(rows);
    }
}
