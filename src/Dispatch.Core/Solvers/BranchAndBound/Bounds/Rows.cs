using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dispatch.Core.Solvers.BranchAndBound.Bounds;

/// <summary>Dense algebra built from one operation that sums nothing across lanes, so the vector width cannot change a result.</summary>
internal static class Rows
{
    /// <summary>target += factor·row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(Span<double> target, double factor, ReadOnlySpan<double> row)
    {
        var targets = MemoryMarshal.Cast<double, Vector<double>>(target);
        var rows = MemoryMarshal.Cast<double, Vector<double>>(row)[..targets.Length];
        for (var k = 0; k < targets.Length; k++)
        {
            targets[k] += factor * rows[k];
        }

        for (var j = targets.Length * Vector<double>.Count; j < target.Length; j++)
        {
            target[j] += factor * row[j];
        }
    }

    /// <summary>product = symmetric·vector.</summary>
    /// <returns>vectorᵀ·symmetric·vector.</returns>
    public static double Multiply(double[][] symmetric, ReadOnlySpan<double> vector, Span<double> product)
    {
        product.Clear();
        for (var i = 0; i < vector.Length; i++)
        {
            if (vector[i] != 0)
            {
                AddMultiple(product, vector[i], symmetric[i]);
            }
        }

        var form = 0.0;
        for (var i = 0; i < vector.Length; i++)
        {
            form += vector[i] * product[i];
        }

        return form;
    }
}
