using Dispatch.Core.Solvers.Numerics.Quadratic;

namespace Dispatch.Core.Solvers.Numerics.Duals;

/// <summary>A constant plus a weighted sum of variables, each term's column being the number of its variable.</summary>
internal readonly record struct AffineForm(double Constant, Term[] Terms)
{
    public static AffineForm Zero => Of(0);

    public bool IsConstant => Terms.Length == 0;

    public static AffineForm Of(double constant) => new(constant, []);

    public static AffineForm Variable(int index) => new(0, [new Term(index, 1)]);

    public AffineForm Times(double factor) => new(
        0 + factor * Constant,
        IsConstant ? Terms : Array.ConvertAll(Terms, term => term with { Coefficient = factor * term.Coefficient }));

    /// <summary>Zero where the variable has no term.</summary>
    public double CoefficientOf(int variable)
    {
        foreach (var term in Terms)
        {
            if (term.Column == variable)
            {
                return term.Coefficient;
            }
        }

        return 0;
    }
}

/// <summary>Adds affine forms up, and drops the terms that cancel. It keeps its work space from one sum to the next.</summary>
internal sealed class FormSum
{
    /// <summary>What is left of terms that cancel is at most this share of their sizes, even after many eliminations.</summary>
    private const double CancelledShare = 1e-10;

    private readonly List<int> variables = [];
    private readonly List<Term> kept = [];
    private (double Sum, double Size)[] entries = [];
    private double constant;

    /// <summary>The terms handled so far: a measure of time that is the same on every run.</summary>
    public long Work { get; private set; }

    public AffineForm Of(AffineForm left, AffineForm right) => Add(left).Add(right).Take();

    public FormSum Add(AffineForm form, double factor = 1)
    {
        constant += factor * form.Constant;
        foreach (var (variable, coefficient) in form.Terms)
        {
            Add(variable, factor * coefficient);
        }

        return this;
    }

    public FormSum Add(int variable, double coefficient)
    {
        if (variable >= entries.Length)
        {
            Array.Resize(ref entries, 2 * variable + 1);
        }

        ref var entry = ref entries[variable];
        if (entry.Size == 0 && coefficient != 0)
        {
            variables.Add(variable);
        }

        entry.Sum += coefficient;
        entry.Size += Math.Abs(coefficient);
        Work++;
        return this;
    }

    /// <summary>Gives the sum and starts anew.</summary>
    /// <param name="without">A variable to leave out, since it has been substituted.</param>
    public AffineForm Take(int without = -1)
    {
        foreach (var variable in variables)
        {
            var (sum, size) = entries[variable];
            if (variable != without && Math.Abs(sum) > CancelledShare * size + Tolerance.ZeroCoefficient)
            {
                kept.Add(new Term(variable, sum));
            }

            entries[variable] = default;
        }

        var form = new AffineForm(constant, [.. kept]);
        variables.Clear();
        kept.Clear();
        constant = 0;
        return form;
    }
}
