namespace Dispatch.Core.Solvers.Swarm.Repair;

/// <summary>Coefficients·x ≤ BoundMw, or equal to it. Rows are pooled, so the coefficients may run on past the variables in use.</summary>
internal sealed class LinearRow(int capacity)
{
    public double[] Coefficients { get; } = new double[capacity];

    public double BoundMw { get; set; }

    public bool IsEquality { get; init; }

    /// <summary>The projection's work space: the row's Lagrange multiplier.</summary>
    public double Multiplier { get; set; }

    /// <summary>The projection's work space: Coefficients·x − BoundMw.</summary>
    public double ResidualMw { get; set; }

    /// <summary>Four sums side by side: quicker than one, and unlike a vector's, in the same order on every machine.</summary>
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var (a, b, c, d, k) = (0.0, 0.0, 0.0, 0.0, 0);
        for (; k + 3 < left.Length; k += 4)
        {
            a += left[k] * right[k];
            b += left[k + 1] * right[k + 1];
            c += left[k + 2] * right[k + 2];
            d += left[k + 3] * right[k + 3];
        }

        for (; k < left.Length; k++)
        {
            a += left[k] * right[k];
        }

        return a + b + (c + d);
    }
}
