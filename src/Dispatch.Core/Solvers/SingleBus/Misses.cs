namespace Dispatch.Core.Solvers.SingleBus;

/// <summary>
/// How near schedules come to a demand that none meets, from below and from above. Infinite where there is none on that side.
/// </summary>
internal readonly record struct Misses(double ShortMw, double OverMw)
{
    public static Misses None => new(double.PositiveInfinity, double.PositiveInfinity);

    public double NearestMw => Math.Min(ShortMw, OverMw);

    /// <param name="excessMw">What one more schedule delivers, less demand.</param>
    public Misses With(double excessMw) =>
        excessMw < 0 ? this with { ShortMw = Math.Min(ShortMw, -excessMw) } : this with { OverMw = Math.Min(OverMw, excessMw) };
}
