using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics.Quadratic;

namespace Dispatch.Core.Solvers.Numerics.Duals;

/// <summary>
/// Sparse Gaussian elimination of equations "form = 0" that may be too few, too many or both. It writes every unknown as a form of those
/// that stay free. Pivots follow Markowitz: a large coefficient whose equation and unknown have few other terms.
/// </summary>
internal sealed class Elimination
{
    /// <summary>A pivot is at least this share of its equation's largest coefficient. Less lets errors grow along a large grid.</summary>
    private const double PivotShare = 0.9;

    /// <summary>An equation's rank falls with each such factor in its largest coefficient, so that the weak ones come last.</summary>
    private const int BitsPerRank = 8;

    private readonly List<AffineForm?> equations = [];
    private readonly List<int>?[] equationsWith;

    /// <summary>[unknown]: how many of the equations that are left have it.</summary>
    private readonly int[] counts;
    private readonly PriorityQueue<(int Equation, Term[] Terms), (int Rank, long Fill)> pending = new();
    private readonly List<(int Unknown, AffineForm Value)> pivots = [];
    private readonly FormSum sum;

    public Elimination(int unknownCount, FormSum sum)
    {
        equationsWith = new List<int>?[unknownCount];
        counts = new int[unknownCount];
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

        Replace(equations.Count - 1, equation);
    }

    /// <returns>[unknown]: its form, or null where it stays free. Null altogether where the work passes its budget.</returns>
    public AffineForm?[]? Solve(long mostWork, SolveControl control)
    {
        var isIn = new bool[equationsWith.Length];
        for (var index = 0; index < equations.Count; index++)
        {
            Enqueue(index);
        }

        while (pending.TryDequeue(out var next, out var priority))
        {
            if (equations[next.Equation] is not { } equation || equation.Terms != next.Terms)
            {
                continue;
            }

            control.ThrowIfStopped();
            var (pivot, fill) = PivotOf(equation);
            if (fill > priority.Fill)
            {
                Enqueue(next.Equation);
                continue;
            }

            Replace(next.Equation, null);
            Eliminate(equation, pivot, isIn);

            if (sum.Work > mostWork)
            {
                return null;
            }
        }

        var solved = new AffineForm?[equationsWith.Length];
        foreach (var (unknown, value) in Enumerable.Reverse(pivots).TakeWhile(_ => sum.Work <= mostWork))
        {
            sum.Add(AffineForm.Of(value.Constant));
            foreach (var (other, coefficient) in value.Terms)
            {
                sum.Add(solved[other] ?? AffineForm.Variable(other), coefficient);
            }

            solved[unknown] = sum.Take();
            control.ThrowIfStopped();
        }

        return sum.Work <= mostWork ? solved : null;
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

    /// <summary>An equation with nothing left in it follows from the others, and is dropped.</summary>
    private void Replace(int index, AffineForm? equation)
    {
        Count(equations[index], -1);
        if (equation is { } form && LargestCoefficient(form) <= Tableau.LeastPivot)
        {
            Disagreement = Math.Max(Disagreement, Math.Abs(form.Constant));
            equation = null;
        }

        equations[index] = equation;
        Count(equation, 1);

        void Count(AffineForm? counted, int change)
        {
            foreach (var term in counted?.Terms ?? [])
            {
                counts[term.Column] += change;
            }
        }
    }

    private void Enqueue(int index)
    {
        if (equations[index] is { } equation)
        {
            var rank = Math.Max(0, -Math.ILogB(LargestCoefficient(equation))) / BitsPerRank;
            pending.Enqueue((index, equation.Terms), (rank, PivotOf(equation).Fill));
        }
    }

    /// <summary>The equation's best pivot, and the most new terms that it can make.</summary>
    private (Term Pivot, long Fill) PivotOf(AffineForm equation)
    {
        var least = PivotShare * LargestCoefficient(equation);
        var best = (Pivot: default(Term), Fill: long.MaxValue);
        foreach (var term in equation.Terms)
        {
            var fill = (equation.Terms.Length - 1L) * (counts[term.Column] - 1);
            best = Math.Abs(term.Coefficient) >= least && fill < best.Fill ? (term, fill) : best;
        }

        return best;
    }

    /// <param name="isIn">Work space by unknown, all false.</param>
    private void Eliminate(AffineForm equation, Term pivot, bool[] isIn)
    {
        var unknown = pivot.Column;
        var value = sum.Add(equation, -1 / pivot.Coefficient).Take(without: unknown);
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
            Replace(index, sum.Add(other).Add(value, coefficient).Take(without: unknown));
            Enqueue(index);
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
