using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dispatch.Core.Solvers.Swarm.Lanes;
using MathNet.Numerics;

namespace Dispatch.Core.Solvers.Swarm.Motion;

/// <summary>(g + 1)/2 for a normal g truncated to [−1, 1], by inverting its distribution function one lane at a time.</summary>
internal readonly struct GaussianSource(double stdDev) : IRandomSource
{
    private readonly double scale = stdDev * Math.Sqrt(2);
    private readonly double mass = SpecialFunctions.Erf(1 / (stdDev * Math.Sqrt(2)));

    public double Quantile(double probability) =>
        Math.Clamp(0.5 + 0.5 * scale * SpecialFunctions.ErfInv((2 * probability - 1) * mass), 0, 1);

    public Vector512<double> Draw(Vector512<double> uniform, ref Vector512<double> orbit)
    {
        for (var lane = 0; lane < Lane.Count; lane++)
        {
            uniform = uniform.WithElement(lane, Quantile(uniform[lane]));
        }

        return uniform;
    }
}

/// <summary>
/// The same quantile function for all lanes at once, as ½ + u·(a + b/(c − u²)) with u = probability − ½. It fits where the deviation is
/// about 0.9 or more.
/// </summary>
internal readonly struct FittedGaussianSource(double a, double b, double c) : IRandomSource
{
    /// <summary>The most by which a draw may differ from the true quantile. To see it in a sample would take 10⁸ draws.</summary>
    private const double LargestError = 1e-4;

    private const int Checks = 64;

    /// <summary>
    /// Interpolates at the extrema of a Chebyshev polynomial, which keeps the error even and, as they include u = ½, keeps the draws
    /// within [0, 1]. Null where it is not close enough.
    /// </summary>
    public static FittedGaussianSource? Fit(GaussianSource exact)
    {
        var first = Node(0.5);
        var second = Node(Math.Sqrt(3) / 4);
        var third = Node(0.25);

        // The slope of b/(c − s) between two squares s and s′ is b/((c − s)·(c − s′)), so the ratio of two slopes gives c.
        var outerSlope = (first.Value - second.Value) / (first.Square - second.Square);
        var ratio = outerSlope * (second.Square - third.Square) / (second.Value - third.Value);
        var pole = (ratio * first.Square - third.Square) / (ratio - 1);
        var scale = outerSlope * (pole - first.Square) * (pole - second.Square);
        var fitted = new FittedGaussianSource(first.Value - scale / (pole - first.Square), scale, pole);
        return Enumerable.Range(0, Checks).All(k => fitted.ErrorAt(0.5 * k / Checks, exact) <= LargestError) ? fitted : null;

        (double Square, double Value) Node(double u) => (u * u, (exact.Quantile(0.5 + u) - 0.5) / u);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Draw(Vector512<double> uniform, ref Vector512<double> orbit)
    {
        var u = uniform - Lane.All(0.5);
        return (Lane.All(b) / (Lane.All(c) - u * u) + Lane.All(a)) * u + Lane.All(0.5);
    }

    private double ErrorAt(double probability, GaussianSource exact)
    {
        var orbit = Vector512<double>.Zero;
        return Math.Abs(Draw(Lane.All(probability), ref orbit)[0] - exact.Quantile(probability));
    }
}
