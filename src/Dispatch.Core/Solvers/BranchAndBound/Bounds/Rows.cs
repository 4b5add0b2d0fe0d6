using System.Numerics;
using System.Runtime.CompilerServices;

namespace Dispatch.Core.Solvers.BranchAndBound.Bounds;

/// <summary>Dense algebra built from one operation that sums nothing across lanes, so the vector width cannot change a result.</summary>
internal static class Rows
{
    /// <summary>target += factor·row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(Span<double> target, double factor, ReadOnlySpan<double> row)
    {
        var j = 0;
        for (; j + Vector<double>.Count <= target.Length; j += Vector<double>.Count)
        {
            (new Vector<double>(target[j..]) + factor * new Vector<double>(row[j..])).CopyTo(target[j..]);
        }

        for (; j < target.Length; j++)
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
