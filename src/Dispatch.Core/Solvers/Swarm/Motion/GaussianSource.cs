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

/// <summary>The same quantile function as a polynomial, for all lanes at once. It fits where the deviation is about 1 or more.</summary>
internal readonly struct FittedGaussianSource : IRandomSource
{
    /// <summary>The most by which a draw may differ from the true quantile. To see it in a sample would take a billion draws.</summary>
    public const double LargestError = 2e-5;

    private const int Terms = 5;
    private const int Checks = 64;

    private readonly double c0;
    private readonly double c1;
    private readonly double c2;
    private readonly double c3;
    private readonly double c4;

    private FittedGaussianSource(double[] c) => (c0, c1, c2, c3, c4) = (c[0], c[1], c[2], c[3], c[4]);

    /// <summary>
    /// The quantile is ½ + u·p(u²) with u = probability − ½. The polynomial p interpolates at the extrema of a Chebyshev polynomial, which
    /// keeps the error even and, as they include u = ½, keeps the draws within [0, 1]. Null where it is not close enough.
    /// </summary>
    public static FittedGaussianSource? Fit(GaussianSource exact)
    {
        var nodes = Generate.LinearRangeMap(0, 1, Terms - 1, k => 0.5 * Math.Cos(k * Math.PI / (2 * Terms)));
        var coefficients = Array.ConvertAll(nodes, u => (exact.Quantile(0.5 + u) - 0.5) / u);
        Interpolate(Array.ConvertAll(nodes, u => u * u), coefficients);
        var (fitted, orbit) = (new FittedGaussianSource(coefficients), Vector512<double>.Zero);
        for (var k = 0; k < Checks; k++)
        {
            var probability = 0.5 * k / Checks;
            if (!(Math.Abs(fitted.Draw(Lane.All(probability), ref orbit)[0] - exact.Quantile(probability)) <= LargestError))
            {
                return null;
            }
        }

        return fitted;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Draw(Vector512<double> uniform, ref Vector512<double> orbit)
    {
        var u = uniform - Lane.All(0.5);
        var square = u * u;
        var series = (square * c4 + Lane.All(c3)) * square + Lane.All(c2);
        return ((series * square + Lane.All(c1)) * square + Lane.All(c0)) * u + Lane.All(0.5);
    }

    /// <summary>Turns values into the coefficients of the polynomial through them, lowest power first (Björck and Pereyra).</summary>
    private static void Interpolate(double[] nodes, double[] values)
    {
        for (var order = 1; order < Terms; order++)
        {
            for (var k = Terms - 1; k >= order; k--)
            {
                values[k] = (values[k] - values[k - 1]) / (nodes[k] - nodes[k - order]);
            }
        }

        for (var node = Terms - 2; node >= 0; node--)
        {
            for (var k = node; k < Terms - 1; k++)
            {
                values[k] -= nodes[node] * values[k + 1];
            }
        }
    }
}
