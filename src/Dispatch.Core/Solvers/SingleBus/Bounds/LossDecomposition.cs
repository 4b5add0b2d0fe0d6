using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics.Algebra;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Bounds;

/// <summary>
/// Splits sign·B into a diagonal and a positive semidefinite rest, over the units that can move. The larger the diagonal, the tighter
/// the bound; where it must be negative, it is put on the units whose costs can bear it. Cholesky's factorisation proves each split.
/// </summary>
internal sealed class LossDecomposition
{
    private const int ThoroughBisections = 8;
    private const int RowsPerStopCheck = 8;
    private const double MostDominance = 2;

    /// <summary>The fraction of each row's weight that is taken off the diagonal to cover the factorisation's rounding.</summary>
    private const double Margin = 1e-11;

    private readonly double[][] b;
    private readonly int sign;
    private readonly int bisections;
    private readonly SolveControl control;
    private readonly int[] units;
    private readonly double[] rowWeights;
    private readonly double[][] factor;

    public LossDecomposition(Fleet fleet, LossModel losses, int sign, bool isThorough, SolveControl control)
    {
        b = losses.B;
        this.sign = sign;
        bisections = isThorough ? ThoroughBisections : 0;
        this.control = control;
        int[] movable = [.. Enumerable.Range(0, fleet.Count).Where(i => fleet.LowMw[i] < fleet.HighMw[i])];
        units = Array.FindAll(movable, i => Array.Exists(movable, j => j != i && b[i][j] != 0));
        factor = new double[units.Length][];
        rowWeights = new double[fleet.Count];
        foreach (var (row, i) in units.Index())
        {
            factor[row] = new double[units.Length - row];
            foreach (var j in units)
            {
                rowWeights[i] += j == i ? 0 : Math.Abs(b[i][j]);
            }
        }
    }

    /// <param name="bearable">For each unit, the negative diagonal that would still leave its best output where it is.</param>
    /// <returns>d, such that sign·(B − diag(d)) is positive semidefinite.</returns>
    public double[] Diagonal(Func<double[]> bearable)
    {
        var diagonal = IsValid(_ => 0) && Array.TrueForAll(units, i => Own(i) > 0)
            ? Tightest((i, step) => (1 - step) * Own(i))
            : Negative(bearable());
        var result = new double[b.Length];
        for (var i = 0; i < result.Length; i++)
        {
            // A unit whose losses involve no other that can move keeps its own term, which is exact.
            result[i] = rowWeights[i] == 0 ? b[i][i] : sign * (diagonal(i) - 2 * RoundingOf(i));
        }

        return result;
    }

    /// <summary>
    /// No unit bears much more than diagonal dominance would ask, since that slows the anchors and fails at other prices.
    /// </summary>
    private Func<int, double> Negative(double[] bearable)
    {
        double Dominant(int i) => Math.Min(0, Own(i) - rowWeights[i]);
        double Borne(int i) => Math.Max(-bearable[i], MostDominance * Dominant(i));
        return IsValid(Borne) ? Tightest((i, step) => step * Borne(i)) : Tightest((i, step) => Math.Min(Borne(i), step * Dominant(i)));
    }

    /// <summary>The first valid diagonal along a falling path from step 0 to step 1, at which it is known to be valid.</summary>
    private Func<int, double> Tightest(Func<int, double, double> path)
    {
        var invalid = 0.0;
        var valid = 1.0;
        for (var k = 0; k < bisections; k++)
        {
            var step = (invalid + valid) / 2;
            if (IsValid(i => path(i, step)))
            {
                valid = step;
            }
            else
            {
                invalid = step;
            }
        }

        return i => path(i, valid);
    }

    private double Own(int unit) => sign * b[unit][unit];

    private double RoundingOf(int unit) => Margin * (rowWeights[unit] + Math.Abs(b[unit][unit]));

    /// <summary>Eliminates on the upper triangle. False when interrupted, which only makes the split weaker.</summary>
    private bool IsValid(Func<int, double> diagonal)
    {
        for (var row = 0; row < units.Length; row++)
        {
            var i = units[row];
            var target = factor[row];
            for (var column = 0; column < target.Length; column++)
            {
                target[column] = sign * b[i][units[row + column]];
            }

            target[0] += RoundingOf(i) - diagonal(i);
            for (var above = 0; above < row; above++)
            {
                var source = factor[above];
                DenseKernels.AddScaled(target, -source[row - above] / source[0], source.AsSpan(row - above));
            }

            if (!(target[0] > 0) || ((row + 1) % RowsPerStopCheck == 0 && control.ShouldStop))
            {
                return false;
            }
        }

        return true;
    }
}
