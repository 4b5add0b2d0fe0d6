using Dispatch.Core.Solvers.General.Program;

namespace Dispatch.Core.Solvers.General.Search;

/// <summary>
/// How the totals over the horizon are meant to build up: as they do in a relaxed point, with what that misses of their limits made good
/// evenly over time.
/// </summary>
internal sealed class TotalsPlan
{
    private readonly ITotalled[] components;

    /// <summary>[component][interval, and one more][total]: what is planned from that interval on.</summary>
    private readonly double[][][] planned;

    public TotalsPlan(DispatchModel model, RelaxedPoint relaxed)
    {
        components = [.. model.Components.OfType<ITotalled>()];
        planned = Array.ConvertAll(components, component => PlanOf(component, relaxed.Points));
        Nothing = Array.ConvertAll(planned, byInterval => byInterval[^1]);
    }

    /// <summary>[component][total]: what a schedule has used before its first interval.</summary>
    public double[][] Nothing { get; }

    /// <param name="used">[component][total].</param>
    public double[][] Add(double[][] used, IntervalPoint point) => [.. components.Select((own, k) => Sum(used[k], own.AmountsAt(point)))];

    /// <summary>What has been used, and what is planned from an interval on.</summary>
    public Dictionary<ITotalled, double[]> Outside(double[][] used, int interval) =>
        components.Index().ToDictionary(own => own.Item, own => Sum(used[own.Index], planned[own.Index][interval]));

    private static double[][] PlanOf(ITotalled component, IntervalPoint[] points)
    {
        var amounts = Array.ConvertAll(points, component.AmountsAt);
        double[] corrections =
            [.. amounts.Aggregate(Sum).Zip(component.TotalLimits, (total, limits) => (limits.Clamp(total) - total) / points.Length)];
        var planned = new double[points.Length + 1][];
        planned[^1] = new double[corrections.Length];
        for (var t = points.Length - 1; t >= 0; t--)
        {
            planned[t] = Sum(planned[t + 1], Sum(amounts[t], corrections));
        }

        return planned;
    }

    private static double[] Sum(double[] left, double[] right) => [.. left.Zip(right, (one, other) => one + other)];
}
