using Dispatch.Core.Solvers.General.Curves;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Algebra;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>A setpoint whose term is least at LeastAtMw, and by PerHour less than at AtMw, where the point has it.</summary>
internal readonly record struct ConcaveGap(int Interval, int Setpoint, MwRange Range, double AtMw, double LeastAtMw, double PerHour);

/// <summary>
/// The least of a window's costs less its rows at given multipliers: Σ rows y·limit + Σ columns min (cost(x) − price·x), where the prices
/// are Aᵀ·y. By weak duality that bounds the true problem for any multipliers at all, so nothing rests on how well the program was
/// solved, on the hulls, or on the point of linearisation.
/// </summary>
internal sealed class Lagrangian
{
    /// <summary>Below this, a multiplier times a rounding error is nothing beside any gap.</summary>
    private const double LargeMultiplier = 1e3;

    private readonly RoundedSum sum = new();

    /// <summary>Whether each row gets all that it forgives.</summary>
    private readonly bool forgives;

    /// <param name="values">[column], where there is a point.</param>
    private Lagrangian(WindowProgram program, double[] multipliers, double[]? values, bool isRefutation, bool forgives)
    {
        this.forgives = forgives;
        Program = program;
        Values = values;
        IsRefutation = isRefutation;
        Duals = new double[multipliers.Length];
        AddRows(multipliers);
        Prices = program.Program.ColumnPrices(Duals);
        Linearisation = program.Linearisation is { } linearisation ? linearisation with { Multipliers = CurvedMultipliers() } : null;
        CurvedTerms = new Parabola[program.Window.Count][];
        Array.ForEach(program.Window.Model.SelfValued, component => component.MovePrices(this));
        Array.ForEach(program.Window.Model.SelfValued, component => component.AddToBound(this));
        foreach (var column in program.PlainColumns())
        {
            Add(isRefutation ? program.Program.FreeDualValue(column, Prices[column]) : program.Program.DualValue(column, Prices[column]));
        }

        Add(isRefutation ? 0 : program.FixedCostPerHour);
    }

    public WindowProgram Program { get; }

    /// <summary>[column], where there is a point.</summary>
    public double[]? Values { get; }

    /// <summary>Costs and priced limits are left out, and each hard limit gets all that it forgives.</summary>
    public bool IsRefutation { get; }

    public bool CountsCosts => Program.CountsCosts && !IsRefutation;

    /// <summary>In money per hour, summed over the intervals.</summary>
    public double Value => sum.Least;

    /// <summary>Whether the multipliers are so large that their rounding could keep a gap open.</summary>
    public bool IsBlurred => sum.Allowance > 10 * Tolerance.LeastGain * Math.Max(1, Math.Abs(Value));

    /// <summary>[row]: the multipliers, moved to where their signs and penalties allow.</summary>
    public double[] Duals { get; }

    /// <summary>[column]: what the rows pay for one more of it.</summary>
    public double[] Prices { get; }

    /// <summary>The multipliers that are not zero, of the constraints that a user knows.</summary>
    public List<TaggedValue> Binding { get; } = [];

    /// <summary>The concave terms of setpoints other than outputs, which keep the bound below the point's cost.</summary>
    public List<ConcaveGap> Gaps { get; } = [];

    /// <summary>The program's linearisation with these multipliers.</summary>
    public Linearisation? Linearisation { get; }

    /// <summary>[interval of the window][column]: what the tangents leave out of each unit's term. Null without a linearisation.</summary>
    public Parabola[]?[] CurvedTerms { get; }

    /// <summary>What the rows add to a unit's cost.</summary>
    public static Parabola UnitTerm(Parabola[]? curvedTerms, int column, double price) =>
        curvedTerms?[column].Plus(new Parabola(0, 0, -price, 0)) ?? new Parabola(0, 0, -price, 0);

    public static Lagrangian Bound(WindowProgram program, double[] multipliers, double[] values) =>
        new(program, multipliers, values, isRefutation: false, forgives: false);

    /// <summary>A bound that covers near misses too, for a program whose limits no solve has moved to them.</summary>
    public static Lagrangian ForgivingBound(WindowProgram program, double[] multipliers) =>
        new(program, multipliers, values: null, isRefutation: false, forgives: true);

    /// <summary>A positive value proves that the hard rows cannot be met, and is a least miss of them, summed over them.</summary>
    public static Lagrangian Refutation(WindowProgram program, double[] multipliers)
    {
        var largest = program.Restores ? 1 : Math.Max(DenseKernels.LargestMagnitude(multipliers), double.Epsilon);
        return new(program, Array.ConvertAll(multipliers, dual => dual / largest), values: null, isRefutation: true, forgives: true);
    }

    /// <inheritdoc cref="RoundedSum.Add"/>
    public void Add(double term, double cancelled = 0) => sum.Add(term, cancelled);

    private void AddRows(double[] multipliers)
    {
        for (var row = 0; row < Duals.Length; row++)
        {
            // While feasibility is restored, the curved rows are hard in truth and priced only in the program.
            var limits = Program.Program.Rows[row].Limits;
            Duals[row] = IsRefutation && !limits.IsHard && !Program.Restores ? 0 : limits.Admissible(multipliers[row]);
            Add((forgives ? limits.Widened() : limits).DualValue(Duals[row]) - WorthOfRounding(row));
            if (Duals[row] != 0 && Program.Tags[row].Owner is not null)
            {
                Binding.Add(new TaggedValue(Program.Tags[row], Duals[row]));
            }
        }
    }

    /// <summary>
    /// A point counts as meeting a row that it misses by rounding. Its multiplier can then be vast, and would lift the bound to what
    /// meeting the row exactly costs.
    /// </summary>
    private double WorthOfRounding(int row) =>
        Math.Abs(Duals[row]) > LargeMultiplier && Values is not null && Program.Program.Excess(row, Values) is var excess
        && Math.Abs(excess) <= Tolerance.AtLimit
            ? Math.Max(0, -Duals[row] * excess)
            : 0;

    private Dictionary<RowTag, double> CurvedMultipliers() =>
        Binding.FindAll(dual => dual.Tag.Owner is ICurved).ToDictionary(dual => dual.Tag, dual => dual.Value);
}
