namespace Dispatch.Core.Solvers.Numerics;

/// <summary>A sum that knows how far rounding may have put it off, so that a bound made from it is safe.</summary>
internal sealed class RoundedSum
{
    private double sum;
    private double size;

    public double Allowance => Tolerance.SumRounding * size;

    /// <summary>The exact sum is no less.</summary>
    public double Least => sum - Allowance;

    /// <param name="cancelled">The size of what cancelled in working the term out. Its rounding stays in the term.</param>
    public void Add(double term, double cancelled = 0)
    {
        sum += term;
        size += Math.Abs(term) + Tolerance.Rounding / Tolerance.SumRounding * Math.Abs(cancelled);
    }
}
