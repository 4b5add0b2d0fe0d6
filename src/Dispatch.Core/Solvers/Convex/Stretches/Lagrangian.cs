using Dispatch.Core.Solvers.Convex.Curves;
using Dispatch.Core.Solvers.Convex.Smooth;

namespace Dispatch.Core.Solvers.Convex.Stretches;

/// <summary>
/// The least of a stretch's costs less its rows at given multipliers. By weak duality that bounds the true problem for any
/// multipliers at all, so nothing rests on how well the program was solved, on the hulls, or on the point of expansion.
/// </summary>
internal sealed class Lagrangian
{
    /// <summary>The share of the terms' total size that is given up to cover their rounding.</summary>
    private const double Rounding = 1e-14;

    private readonly StretchProgram program;
    private readonly bool countsCosts;
    private readonly double[] prices;
    private readonly List<TaggedValue> flowLimits = [];
    private double sum;
    private double size;

    /// <param name="countsCosts">Without costs, a positive value proves that the hard rows cannot be met.</param>
    private Lagrangian(StretchProgram program, double[] multipliers, bool countsCosts)
    {
        (this.program, this.countsCosts) = (program, countsCosts);
        var rows = program.Program.Rows;
        Duals = new double[rows.Length];
        for (var row = 0; row < rows.Length; row++)
        {
            var isOptional = !countsCosts && !rows[row].Limits.IsHard && !program.Restores;
            Duals[row] = isOptional ? 0 : rows[row].Limits.Admissible(multipliers[row]);
            Add(rows[row].Limits.DualValue(Duals[row]));
        }

        prices = program.Program.ColumnPrices(Duals);
        foreach (var flows in program.Flows)
        {
            Add(flows.SettlePrices(prices, countsCosts, flowLimits));
        }

        Expansion = program.Expansion is { } expansion ? WithDuals(expansion) : null;
        Tilts = new Tilt[program.Stretch.Count][];
        var column = 0;
        for (var k = 0; k < Tilts.Length; k++)
        {
            AddOtherColumns(column, program.FirstColumn(program.Stretch.First + k));
            column = AddUnits(k);
        }

        AddOtherColumns(column, prices.Length);
    }

    /// <summary>In money per hour, summed over the intervals.</summary>
    public double Value => sum - Rounding * size;

    /// <summary>[row]: the multipliers, moved to where their signs and penalties allow.</summary>
    private double[] Duals { get; }

    /// <summary>The program's expansion with these multipliers.</summary>
    public Expansion? Expansion { get; }

    /// <summary>[interval of the stretch][column]: what the rows add to each unit's cost.</summary>
    public Tilt[][] Tilts { get; }

    /// <summary>The multipliers that are not zero, of the constraints that a user knows.</summary>
    public List<TaggedValue> Tagged() =>
    [
        .. program.Tags.Select((tag, row) => new TaggedValue(tag, Duals[row]))
            .Where(dual => dual.Value != 0 && dual.Tag.Role != RowRole.Auxiliary),
        .. flowLimits,
    ];

    /// <summary>What the rows pay for one more of each of the columns.</summary>
    public double[] PricesOf(Range columns) => prices[columns];

    public static Lagrangian Bound(StretchProgram program, double[] multipliers) => new(program, multipliers, countsCosts: true);

    /// <summary>Its value is a least miss of the hard rows, summed over them.</summary>
    public static Lagrangian Refutation(StretchProgram program, double[] multipliers)
    {
        var largest = Math.Max(Quadratic.Algebra.DenseKernels.LargestMagnitude(multipliers), double.Epsilon);
        return new(program, program.Restores ? multipliers : Array.ConvertAll(multipliers, dual => dual / largest), countsCosts: false);
    }

    private void Add(double term) => (sum, size) = (sum + term, size + Math.Abs(term));

    private Expansion WithDuals(Expansion expansion)
    {
        var (lossPrices, capPrices) = (new double[expansion.LossPrices.Length], new double[expansion.CapPrices.Length]);
        foreach (var (row, tag) in program.Tags.Index())
        {
            if (tag.Role == RowRole.Losses)
            {
                lossPrices[tag.Interval - program.Stretch.First] = Duals[row];
            }
            else if (tag.Role == RowRole.Cap)
            {
                capPrices[tag.Index] = -Duals[row];
            }
        }

        return expansion with { LossPrices = lossPrices, CapPrices = capPrices };
    }

    /// <returns>The column after the last unit's.</returns>
    private int AddUnits(int k)
    {
        var (model, curves) = (program.Stretch.Model, program.Stretch.Curves[k]);
        var (units, first) = (model.LayoutAt(program.Stretch.First + k).Units, program.FirstColumn(program.Stretch.First + k));
        var charges = countsCosts && program.Charges;
        Tilts[k] = new Tilt[units.Length];
        for (var column = 0; column < units.Length; column++)
        {
            var (range, price) = (curves[column].Range, prices[first + column]);
            var smooth = Expansion?.BoundTilt(model, k, units[column], range, charges) ?? new Tilt(range.LowMw, 0, 0);
            var tilt = Tilts[k][column] = smooth with { Slope = smooth.Slope - price };
            Add(-price * tilt.CentreMw);
            Add(charges
                ? curves[column].Least(tilt).Value + Expansion.ChargeAt(model, units[column], tilt.CentreMw).Cost
                : tilt.Least(range).Value);
        }

        return first + units.Length;
    }

    /// <summary>Each has one linear segment, and a cost only if it starts at zero. The flows, which are settled, add nothing.</summary>
    private void AddOtherColumns(int from, int to)
    {
        for (var column = from; column < to; column++)
        {
            var (width, slope, _) = program.Program.SegmentsOf(column)[0];
            Add(-prices[column] * program.Program.Origin(column));
            Add(width * Math.Min(0, (countsCosts ? Math.Max(0, slope) : 0) - prices[column]));
        }
    }
}
