using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Dispatch.Core.Solvers.Numerics.Algebra;

namespace Dispatch.Core.Solvers.Numerics.Quadratic;

/// <summary>A part of a column's range. Filling s of its width costs Slope·s + Quadratic·s², and Quadratic is not negative.</summary>
internal readonly record struct Segment(double Width, double Slope, double Quadratic = 0)
{
    public double Cost(double fill) => (Slope + Quadratic * fill) * fill;

    public double SlopeAt(double fill) => Slope + 2 * Quadratic * fill;

    /// <summary>The part whose fills lie between two.</summary>
    public Segment Within(double leastFill, double mostFill)
    {
        var from = Math.Clamp(leastFill, 0, Width);
        return new Segment(Math.Clamp(mostFill, 0, Width) - from, SlopeAt(from), Quadratic);
    }

    /// <summary>The fill at which cost less price·fill is least.</summary>
    public double BestFill(double price) => price <= Slope ? 0 : price >= SlopeAt(Width) ? Width : (price - Slope) / (2 * Quadratic);
}

/// <summary>How a column is used where several solutions are optimal.</summary>
internal enum Sharing
{
    /// <summary>It follows from the others.</summary>
    None,

    /// <summary>It fills in proportion to its size, like the others at its price.</summary>
    Proportional,

    /// <summary>It fills only where proportional columns cannot do instead.</summary>
    Reluctant,
    LastResort,
}

internal readonly record struct Term(int Column, double Coefficient);

/// <summary>The range of a row's activity. Leaving it by v costs Penalty·v + Stiffness·v², so an infinite penalty makes it hard.</summary>
internal readonly record struct RowLimits(double Low, double High, double Penalty = double.PositiveInfinity, double Stiffness = 0)
{
    public static RowLimits None => new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>
    /// A miss of up to this much is allowed and free, but only where the row cannot be met. See <see cref="NearMisses"/>.
    /// </summary>
    public double Forgiven { get; init; }

    public bool IsHard => double.IsPositiveInfinity(Penalty);

    public static RowLimits Exactly(double value, double penalty = double.PositiveInfinity) => new(value, value, penalty);

    public static RowLimits AtMost(double value, double penalty = double.PositiveInfinity) => new(double.NegativeInfinity, value, penalty);

    public static RowLimits AtLeast(double value, double penalty = double.PositiveInfinity) => new(value, double.PositiveInfinity, penalty);

    /// <summary>The range with all that it forgives.</summary>
    public RowLimits Widened() => this with { Low = Low - Forgiven, High = High + Forgiven, Forgiven = 0 };

    /// <summary>The range moved to take in an excess, which uses up as much of its forgiveness. An equation stays an equation.</summary>
    public RowLimits MovedBy(double excess) => this with
    {
        Low = excess < 0 || Low == High ? Low + excess : Low,
        High = excess > 0 || Low == High ? High + excess : High,
        Forgiven = Math.Max(0, Forgiven - Math.Abs(excess)),
    };

    /// <summary>The multipliers that are optimal at an activity: the slopes of the cost of missing the row, negated.</summary>
    /// <param name="touching">An activity this near to a limit is taken to be on it.</param>
    public (double Low, double High) MultipliersAt(double activity, double touching)
    {
        var excess = Excess(activity);
        if (!IsHard && (Math.Abs(excess) > touching || Penalty == 0))
        {
            var multiplier = -Math.Sign(excess) * Penalty - 2 * Stiffness * excess;
            return (multiplier, multiplier);
        }

        return (activity >= High - touching ? -Penalty : 0, activity <= Low + touching ? Penalty : 0);
    }

    /// <summary>How far an activity lies above the range, or, if negative, below it.</summary>
    public double Excess(double activity) => activity > High ? activity - High : activity < Low ? activity - Low : 0;

    /// <summary>The nearest multiplier at which the row's term of the dual function is finite without help from its stiffness.</summary>
    public double Admissible(double dual) => Math.Clamp(dual, double.IsFinite(High) ? -Penalty : 0, double.IsFinite(Low) ? Penalty : 0);

    /// <summary>The row's term of the dual function, for an admissible multiplier.</summary>
    public double DualValue(double dual) => dual > 0 ? dual * Low : dual < 0 ? dual * High : 0;
}

/// <summary>A row's coefficients: Dense over the columns from First on, or else Count of the program's terms from First on.</summary>
internal readonly record struct ProgramRow(RowLimits Limits, int First, int Count, double[]? Dense);

/// <param name="Terms">Of the rows that are not dense.</param>
internal readonly record struct ProgramSize(int Columns, int Segments, int Rows, int Terms)
{
    public ProgramSize Plus(ProgramSize other, int times = 1) =>
        new(Columns + times * other.Columns, Segments + times * other.Segments, Rows + times * other.Rows, Terms + times * other.Terms);
}

/// <summary>
/// Minimise a sum of convex piecewise-quadratic costs, one for each bounded column, under linear rows. A column's value is its
/// origin plus the fills of its segments. A row's multiplier is the cost of raising its limits, so it is positive where Low binds.
/// </summary>
/// <param name="capacity">A guess, which spares the lists from growing.</param>
internal sealed class QuadraticProgram(ProgramSize capacity = default)
{
    private readonly List<(double Origin, int FirstSegment, int SegmentCount, Sharing Sharing)> columns = new(capacity.Columns);
    private readonly List<Segment> segments = new(capacity.Segments);
    private readonly List<ProgramRow> rows = new(capacity.Rows);
    private readonly List<Term> terms = new(capacity.Terms);
    private readonly Dictionary<int, double> penaltyColumns = [];

    public ProgramSize Size => new(columns.Count, segments.Count, rows.Count, terms.Count);

    public int ColumnCount => columns.Count;

    public int SegmentCount => segments.Count;

    /// <summary>Those of each column in turn.</summary>
    public ReadOnlySpan<Segment> Segments => CollectionsMarshal.AsSpan(segments);

    public ReadOnlySpan<ProgramRow> Rows => CollectionsMarshal.AsSpan(rows);

    /// <summary>By column, for those whose value above the origin is the miss of a priced limit: the miss that it forgives.</summary>
    public IReadOnlyDictionary<int, double> PenaltyColumns => penaltyColumns;

    /// <summary>
    /// Hard equations x + c·y = b, in that order, where x costs nothing, has a range that it cannot reach, and is in no other of them.
    /// </summary>
    public List<int> Definitions { get; } = [];

    public void MarkPenalty(int column, double forgiven) => penaltyColumns[column] = forgiven;

    public int AddColumn(double origin, ReadOnlySpan<Segment> parts, Sharing sharing = Sharing.Proportional)
    {
        columns.Add((origin, segments.Count, parts.Length, sharing));
        segments.AddRange(parts);
        return columns.Count - 1;
    }

    /// <summary>No column may appear twice.</summary>
    public int AddRow(ReadOnlySpan<Term> row, RowLimits limits)
    {
        rows.Add(new ProgramRow(limits, terms.Count, row.Length, null));
        terms.AddRange(row);
        return rows.Count - 1;
    }

    /// <summary>Dense rows cover either the same columns or none in common.</summary>
    public int AddDenseRow(int firstColumn, double[] coefficients, RowLimits limits)
    {
        rows.Add(new ProgramRow(limits, firstColumn, coefficients.Length, coefficients));
        return rows.Count - 1;
    }

    public void SetLimits(int row, RowLimits limits) => rows[row] = rows[row] with { Limits = limits };

    /// <summary>Adds a row of another program that has the same columns.</summary>
    public int CopyRow(QuadraticProgram source, in ProgramRow row, RowLimits limits) =>
        row.Dense is { } dense ? AddDenseRow(row.First, dense, limits) : AddRow(source.TermsOf(row), limits);

    public double Origin(int column) => columns[column].Origin;

    public void SetOrigin(int column, double origin) => columns[column] = columns[column] with { Origin = origin };

    public double Width(int column)
    {
        var width = 0.0;
        foreach (var segment in SegmentsOf(column))
        {
            width += segment.Width;
        }

        return width;
    }

    public Sharing SharingOf(int column) => columns[column].Sharing;

    public int FirstSegment(int column) => columns[column].FirstSegment;

    public ReadOnlySpan<Segment> SegmentsOf(int column) =>
        CollectionsMarshal.AsSpan(segments).Slice(columns[column].FirstSegment, columns[column].SegmentCount);

    public ReadOnlySpan<Term> TermsOf(in ProgramRow row) => CollectionsMarshal.AsSpan(terms).Slice(row.First, row.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Term TermOf(in ProgramRow row, int index) =>
        row.Dense is { } dense ? new Term(row.First + index, dense[index]) : terms[row.First + index];

    /// <inheritdoc cref="RowLimits.Excess"/>
    public double Excess(int row, double[] values) => Rows[row].Limits.Excess(Activity(Rows[row], values));

    public double Activity(in ProgramRow row, double[] values)
    {
        if (row.Dense is { } dense)
        {
            return DenseKernels.Dot(dense, values.AsSpan(row.First, row.Count));
        }

        var activity = 0.0;
        foreach (var (column, coefficient) in TermsOf(row))
        {
            activity += coefficient * values[column];
        }

        return activity;
    }

    /// <summary>[column]: what the rows pay for one more of it, Aᵀ·duals.</summary>
    public double[] ColumnPrices(double[] duals)
    {
        var prices = new double[ColumnCount];
        WriteColumnPrices(duals, prices);
        return prices;
    }

    /// <inheritdoc cref="ColumnPrices"/>
    public void WriteColumnPrices(ReadOnlySpan<double> duals, Span<double> prices)
    {
        prices.Clear();
        for (var r = 0; r < duals.Length; r++)
        {
            ref readonly var row = ref Rows[r];
            if (duals[r] != 0 && row.Dense is { } dense)
            {
                DenseKernels.AddScaled(prices.Slice(row.First, row.Count), duals[r], dense);
            }
            else if (duals[r] != 0)
            {
                foreach (var (column, coefficient) in TermsOf(row))
                {
                    prices[column] += duals[r] * coefficient;
                }
            }
        }
    }

    /// <summary>The column's term of the dual function: the least of its cost less price·value.</summary>
    public double DualValue(int column, double price)
    {
        var least = -price * Origin(column);
        foreach (var segment in SegmentsOf(column))
        {
            var fill = segment.BestFill(price);
            least += (segment.Slope - price + segment.Quadratic * fill) * fill;
        }

        return least;
    }

    /// <summary>A value of the column at which its cost less its earnings at a price is least.</summary>
    public double BestValue(int column, double price)
    {
        var value = Origin(column);
        foreach (var segment in SegmentsOf(column))
        {
            value += segment.BestFill(price);
        }

        return value;
    }

    /// <summary>The column's term of the dual function if it cost nothing.</summary>
    public double FreeDualValue(int column, double price) => -price * (Origin(column) + (price > 0 ? Width(column) : 0));

    /// <summary>The slopes of the column's cost below and above a value; infinite at the ends of its range.</summary>
    /// <param name="touching">A value this near to an end or a kink is taken to be on it.</param>
    public (double Low, double High) SlopesAt(int column, double value, double touching)
    {
        var low = double.NegativeInfinity;
        var start = Origin(column);
        foreach (var segment in SegmentsOf(column))
        {
            var slope = segment.SlopeAt(Math.Clamp(value - start, 0, segment.Width));
            low = segment.Width > 0 && start < value - touching ? slope : low;
            start += segment.Width;
            if (segment.Width > 0 && start > value + touching)
            {
                return (Math.Min(low, slope), slope);
            }
        }

        return (low, double.PositiveInfinity);
    }

    /// <summary>The column's cost at a value, with its segments filled in order.</summary>
    public double Cost(int column, double value)
    {
        var cost = 0.0;
        var rest = value - Origin(column);
        foreach (var segment in SegmentsOf(column))
        {
            cost += segment.Cost(Math.Clamp(rest, 0, segment.Width));
            rest -= segment.Width;
        }

        return cost;
    }
}
