using Dispatch.Core.Solvers.Numerics.Algebra;

namespace Dispatch.Core.Solvers.Numerics.Quadratic;

/// <summary>
/// Finds the step of the multipliers whose prices draw just the fills that the rows lack. One solve of the normal equations would
/// do, but rounding hides light columns from the factor beside heavy ones. Conjugate gradients on what is still missed recover them.
/// </summary>
/// <param name="weight">[part]: the fill that one unit of price draws, as the equations were factorised.</param>
internal sealed class RowStep(StandardForm form, NormalEquations equations, double[] weight)
{
    private const int MostSolves = 20;

    private readonly double[] price = new double[weight.Length];
    private readonly double[] drawn = new double[weight.Length];
    private readonly double[] columnWork = new double[form.Matrix.ColumnCount];
    private readonly double[] missed = new double[form.Rhs.Length];
    private double[] solved = new double[form.Rhs.Length];
    private double[] direction = new double[form.Rhs.Length];

    /// <summary>[row]: the step last found.</summary>
    public double[] Duals { get; } = new double[form.Rhs.Length];

    /// <param name="fillStep">[part]: the step at the present prices. What the new prices draw is added to it.</param>
    /// <param name="allowedMiss">Null for one solve, whatever it leaves.</param>
    public void Meet(double[] residual, double[] fillStep, double? allowedMiss)
    {
        Array.Clear(Duals);
        Array.Clear(direction);
        var lastFit = 1.0;
        for (var solve = 0; solve < (allowedMiss is null ? 1 : MostSolves); solve++)
        {
            residual.CopyTo(missed, 0);
            form.SubtractActivity(fillStep, columnWork, missed);
            if (solve > 0 && DenseKernels.LargestMagnitude(missed) <= allowedMiss)
            {
                return;
            }

            // The first solve is taken whole, and the gradients start from where it ends.
            missed.CopyTo(solved, 0);
            equations.Solve(solved);
            var fit = DenseKernels.Dot(missed, solved);
            DenseKernels.AddScaled(solved, solve > 1 ? fit / lastFit : 0, direction);
            (direction, solved) = (solved, direction);
            lastFit = fit;

            form.SpreadPrices(direction, columnWork, price);
            DenseKernels.Multiply(weight, price, drawn);
            var length = solve == 0 ? 1 : DenseKernels.Dot(missed, direction) / DenseKernels.Dot(price, drawn);
            if (!double.IsFinite(length))
            {
                return;
            }

            DenseKernels.AddScaled(Duals, length, direction);
            DenseKernels.AddScaled(fillStep, length, drawn);
        }
    }
}
