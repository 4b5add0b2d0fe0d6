using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics.Quadratic;

namespace Dispatch.Core.Solvers.Numerics.Duals;

/// <summary>
/// Sparse Gaussian elimination of equations "form = 0" that may be too few, too many or both. It writes every unknown as a form of those
/// that stay free. Pivots follow Markowitz: a short equation, and in it a large coefficient whose unknown few others have.
/// </summary>
internal sealed class Elimination
{
    /// <summary>A pivot is at least this share of its equation's largest coefficient.</summary>
    private const double PivotShare = 0.1;

    /// <summary>An equation's rank falls with each such factor in its largest coefficient, so that the weak ones come last.</summary>
    private const int BitsPerRank = 8;

    private readonly List<AffineForm?> equations = [];
    private readonly List<int>?[] equationsWith;
    private readonly PriorityQueue<(int Equation, Term[] Terms), (int Rank, int Length)> pending = new();
    private readonly List<(int Unknown, AffineForm Value)> pivots = [];
    private readonly FormSum sum;

    public Elimination(int unknownCount, FormSum sum)
    {
        equationsWith = new List<int>?[unknownCount];
        this.sum = sum;
    }

    /// <summary>The most by which an equation that follows from the others disagrees with them.</summary>
    public double Disagreement { get; private set; }

    public void Add(AffineForm equation)
    {
        equations.Add(null);
        foreach (var term in equation.Terms)
        {
            (equationsWith[term.Column] ??= []).Add(equations.Count - 1);
        }

        Keep(equations.Count - 1, equation);
    }

    /// <returns>[unknown]: its form, or null where it stays free. Null altogether where the work passes its budget.</returns>
    public AffineForm?[]? Solve(long mostWork, SolveControl control)
    {
        var isIn = new bool[equationsWith.Length];
        while (pending.TryDequeue(out var next, out _))
        {
            if (equations[next.Equation] is { } equation && equation.Terms == next.Terms)
            {
                control.ThrowIfStopped();
                equations[next.Equation] = null;
                Eliminate(equation, isIn);
            }

            if (sum.Work > mostWork)
            {
                return null;
            }
        }

        var solved = new AffineForm?[equationsWith.Length];
        foreach (var (unknown, value) in Enumerable.Reverse(pivots))
        {
            sum.Add(AffineForm.Of(value.Constant));
            foreach (var (other, coefficient) in value.Terms)
            {
                sum.Add(solved[other] ?? AffineForm.Variable(other), coefficient);
            }

            solved[unknown] = sum.Take();
        }

        return solved;
    }

    private static double LargestCoefficient(AffineForm form)
    {
        var largest = 0.0;
        foreach (var term in form.Terms)
        {
            largest = Math.Max(largest, Math.Abs(term.Coefficient));
        }

        return largest;
    }

    private void Keep(int index, AffineForm equation)
    {
        var largest = LargestCoefficient(equation);
        if (largest <= Tableau.LeastPivot)
        {
            Disagreement = Math.Max(Disagreement, Math.Abs(equation.Constant));
            equations[index] = null;
            return;
        }

        equations[index] = equation;
        pending.Enqueue((index, equation.Terms), (Math.Max(0, -Math.ILogB(largest)) / BitsPerRank, equation.Terms.Length));
    }

    /// <param name="isIn">Work space by unknown, all false.</param>
    private void Eliminate(AffineForm equation, bool[] isIn)
    {
        var least = PivotShare * LargestCoefficient(equation);
        var (unknown, pivot) = equation.Terms
            .Where(term => Math.Abs(term.Coefficient) >= least)
            .MinBy(term => equationsWith[term.Column]?.Count);
        var value = sum.Add(equation, -1 / pivot).Take(without: unknown);
        pivots.Add((unknown, value));
        foreach (var index in equationsWith[unknown] ?? [])
        {
            if (equations[index] is not { } other || other.CoefficientOf(unknown) is var coefficient && coefficient == 0)
            {
                continue;
            }

            Mark(other, true);
            foreach (var term in value.Terms)
            {
                if (!isIn[term.Column])
                {
                    equationsWith[term.Column]?.Add(index);
                }
            }

            Mark(other, false);
            Keep(index, sum.Add(other).Add(value, coefficient).Take(without: unknown));
        }

        void Mark(AffineForm form, bool mark)
        {
            foreach (var term in form.Terms)
            {
                isIn[term.Column] = mark;
            }
        }
    }
}
