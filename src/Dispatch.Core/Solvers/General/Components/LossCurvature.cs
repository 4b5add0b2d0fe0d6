using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Algebra;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Components;

/// <summary>
/// The loss matrix, or its negative for a negative price, as a convex part less a diagonal: ±B = R·Rᵀ − diag(Deficit).
/// The deficit is nearly zero for a definite matrix. Otherwise it may lean on the units whose costs curve enough to make up for it.
/// </summary>
internal sealed class LossCurvature
{
    /// <summary>Past this many coefficients over the horizon, steps use the matrix's diagonal alone.</summary>
    private const long MostCoefficients = 10_000_000;

    /// <summary>The price, in money per MWh, at which a unit with a flat cost is weighed against the curved ones.</summary>
    private const double FlatCostWeight = 0.5;

    private readonly double[][] matrix;
    private readonly double[][] factor;
    private readonly double[] weights;
    private readonly int sign;

    public LossCurvature(DispatchProblem problem, LossModel losses, int sign, bool leansOnCosts, SolveControl control)
    {
        matrix = losses.B;
        this.sign = sign;
        factor = [.. matrix.Select((_, i) => new double[i + 1])];
        weights = [.. matrix.Select((row, i) => DenseKernels.LargestMagnitude(row) is var size and > 0
            ? FlatCostWeight * size + (leansOnCosts ? LeastQuadratic(problem, i) : 0)
            : 0)];
        var shift = LeastShift(control);
        CoveredPrice = 1 / shift;
        Deficit = Array.ConvertAll(weights, weight => shift * weight);
        Diagonal = Array.ConvertAll(Deficit, deficit => -deficit);
        var isSmall = (long)matrix.Length * matrix.Length * problem.IntervalCount <= MostCoefficients;
        for (var j = 0; j < matrix.Length; j++)
        {
            double[] column = isSmall ? [.. factor.Select(row => j < row.Length ? row[j] : 0)] : [];
            if (column.Count(entry => entry != 0) > 1)
            {
                Directions.Add(column);
            }
            else
            {
                Diagonal[j] += isSmall ? column[j] * column[j] : DenseKernels.Dot(factor[j], factor[j]);
            }
        }
    }

    /// <summary>Up to this size of price, the costs that it leans on make up for the deficit.</summary>
    public double CoveredPrice { get; }

    /// <summary>[unit]: ±dᵀ·B·d is at least −Σ Deficit·d².</summary>
    public double[] Deficit { get; }

    /// <summary>[unit]: ±dᵀ·B·d is Σ Diagonal·d² plus the square of each direction's product with d.</summary>
    public double[] Diagonal { get; }

    public List<double[]> Directions { get; } = [];

    private static double LeastQuadratic(DispatchProblem problem, int unit) =>
        problem.States.Select(states => states[unit]).FirstOrDefault(state => state.Online, UnitState.Offline).Cost
            .Min(piece => piece.HasRipple ? 0 : Math.Max(0, piece.Quadratic));

    /// <summary>Bisects on a logarithmic scale, and leaves the factor of the shift that it returns.</summary>
    private double LeastShift(SolveControl control)
    {
        // At the upper end the matrix is diagonally dominant.
        var fails = 10 * Tolerance.SumRounding;
        var works = 2 * (matrix.Length + 1) / FlatCostWeight;
        if (TryFactorise(fails, control))
        {
            return fails;
        }

        while (works > 1.01 * fails)
        {
            var middle = Math.Sqrt(fails * works);
            if (TryFactorise(middle, control))
            {
                works = middle;
            }
            else
            {
                fails = middle;
            }
        }

        return TryFactorise(works, control) ? works : throw new SolverFaultException("The loss matrix could not be made definite.");
    }

    /// <summary>Cholesky's method by rows. MathNet's cannot be interrupted, and reports an indefinite matrix by an exception.</summary>
    private bool TryFactorise(double shift, SolveControl control)
    {
        for (var i = 0; i < matrix.Length; i++)
        {
            control.ThrowIfStopped();
            var row = factor[i];
            for (var j = 0; j < i; j++)
            {
                row[j] = weights[j] > 0 ? (sign * matrix[i][j] - DenseKernels.Dot(row.AsSpan(0, j), factor[j])) / factor[j][j] : 0;
            }

            var pivot = sign * matrix[i][i] + shift * weights[i] - DenseKernels.Dot(row.AsSpan(0, i), row);
            if (weights[i] > 0 && !(pivot > 0))
            {
                return false;
            }

            row[i] = Math.Sqrt(pivot);
        }

        return true;
    }
}
