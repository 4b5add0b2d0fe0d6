namespace Dispatch.Core.Solvers.SingleBus.Bounds;

/// <summary>
/// A unit in the relaxed problem, where it may divide its time between allowed outputs and pay their mean cost.
/// A mixture that is cheaper than its mean output really is, or whose mean is forbidden, is what a branch removes.
/// </summary>
/// <param name="LowMw">The least of the outputs mixed.</param>
internal readonly record struct Mixture(double MeanMw, double Cost, double Variance, double LowMw, double HighMw)
{
    public bool IsPure => LowMw == HighMw;

    public static Mixture Pure(double outputMw, double cost) => new(outputMw, cost, 0, outputMw, outputMw);

    public static Mixture Of(Supply supply, int unit) => Pure(supply.OutputMw[unit], supply.UnitCosts[unit]);

    /// <param name="weight">The other's part of the time, from 0 to 1.</param>
    public Mixture With(in Mixture other, double weight)
    {
        if (weight <= 0 || weight >= 1)
        {
            return weight <= 0 ? this : other;
        }

        var distanceMw = other.MeanMw - MeanMw;
        var lowMw = Math.Min(LowMw, other.LowMw);
        var highMw = Math.Max(HighMw, other.HighMw);
        return new Mixture(
            Math.Clamp(MeanMw + weight * distanceMw, lowMw, highMw),
            Cost + weight * (other.Cost - Cost),
            Variance + weight * (other.Variance - Variance + (1 - weight) * distanceMw * distanceMw),
            lowMw,
            highMw);
    }
}
