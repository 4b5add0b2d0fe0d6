using System.Runtime.InteropServices;
using Dispatch.Core.Solvers.Quadratic.Algebra;

namespace Dispatch.Core.Solvers.Quadratic;

/// <summary>
/// A program as the algorithms see it: minimise Σ slope·s + curvature·s²/2 over parts 0 ≤ s ≤ width, subject to A·(sums of each column's
/// parts) = rhs. Fixed columns and rows that cannot bind are left out, each inequality has a bounded slack column, and powers and
/// prices are scaled by powers of two so that typical ones are near 1.
/// </summary>
internal sealed class StandardForm
{
    /// <summary>A program that misses its rows by no more than this in all counts as feasible.</summary>
    public const double ForgivenMiss = 5e-7;

    private const double Negligible = 1e-11;

    /// <summary>Parts come in multiples of the widest vector, padded with free parts of a column that is in no row.</summary>
    private const int Lanes = 8;

    private readonly QuadraticProgram program;
    private readonly PriceForecast? forecast;
    private readonly List<double> expectedPrices = [];
    private readonly List<Segment> parts;
    private readonly List<int> partColumns;
    private readonly List<int> segmentOfPart;
    private readonly List<double> rhs = [];
    private readonly Dictionary<int, DenseBlock> blocks = [];
    private readonly double[] origins;
    private readonly double[] spans;

    /// <summary>[column of the program, and one more]: the columns before it that can move, which is its index here if it can.</summary>
    private readonly int[] movingBefore;

    public StandardForm(QuadraticProgram program, PriceForecast? forecast)
    {
        (this.program, this.forecast, HeldFills) = (program, forecast, new double[program.SegmentCount]);
        var capacity = program.SegmentCount / (forecast is null ? 1 : 4) + program.Rows.Length + Lanes;
        (parts, partColumns, segmentOfPart) = (new(capacity), new(capacity), new(capacity));
        (origins, spans, movingBefore) =
            (new double[program.ColumnCount], new double[program.ColumnCount], new int[program.ColumnCount + 1]);
        for (var column = 0; column < program.ColumnCount; column++)
        {
            AddColumn(column);
        }

        (PowerScale, PriceScale) = TypicalSizes();
        for (var row = 0; row < program.Rows.Length; row++)
        {
            AddRow(row);
        }

        PaddingStart = parts.Count;
        AddSlack(-1, Enumerable.Repeat(new Segment(PowerScale, 0), Lanes - parts.Count % Lanes).ToArray());
        (Width, Slope, Curvature) = (new double[parts.Count], new double[parts.Count], new double[parts.Count]);
        for (var k = 0; k < parts.Count; k++)
        {
            var (width, slope, quadratic) = parts[k];
            (Width[k], Slope[k], Curvature[k]) = (width / PowerScale, slope / PriceScale, 2 * quadratic * PowerScale / PriceScale);
        }

        (ColumnOf, Rhs) = ([.. partColumns], [.. rhs.Select(value => value / PowerScale)]);
    }

    public ConstraintMatrix Matrix { get; } = new();

    public double PowerScale { get; }

    public double PriceScale { get; }

    public double[] Width { get; }

    public double[] Slope { get; }

    public double[] Curvature { get; }

    public int[] ColumnOf { get; }

    public double[] Rhs { get; }

    /// <summary>[part]: the program's segment, for the parts that are no slack. They come first.</summary>
    public ReadOnlySpan<int> SegmentOfPart => CollectionsMarshal.AsSpan(segmentOfPart);

    /// <summary>[row]: the program's row, and the parts of its slack.</summary>
    public List<(int Row, int FirstSlack, int SlackCount)> Rows { get; } = [];

    /// <summary>[segment of the program]: its width where the forecast holds it full, and else zero.</summary>
    public double[] HeldFills { get; }

    public double ExpectedPrice(int part) => ColumnOf[part] < expectedPrices.Count ? expectedPrices[ColumnOf[part]] / PriceScale : 0;

    /// <summary>The first part that only pads the arrays.</summary>
    public int PaddingStart { get; }

    /// <summary>A hard row that its columns cannot reach, with the sign of the multiplier that proves it.</summary>
    public (int Row, int Sign)? OutOfReach { get; private set; }

    /// <summary>Adds up each column's parts.</summary>
    public void SumByColumn(double[] byPart, double[] byColumn)
    {
        Array.Clear(byColumn);
        var columnOf = ColumnOf;
        for (var k = 0; k < columnOf.Length; k++)
        {
            byColumn[columnOf[k]] += byPart[k];
        }
    }

    /// <summary>byRow −= A·(the sums of byPart).</summary>
    public void SubtractActivity(double[] byPart, double[] columnWork, double[] byRow)
    {
        SumByColumn(byPart, columnWork);
        Matrix.SubtractProduct(columnWork, byRow);
    }

    /// <summary>Gives each part its column's entry of Aᵀ·byRow.</summary>
    public void SpreadPrices(double[] byRow, double[] columnWork, double[] byPart)
    {
        Matrix.MultiplyTransposed(byRow, columnWork);
        var columnOf = ColumnOf;
        for (var k = 0; k < columnOf.Length; k++)
        {
            byPart[k] = columnWork[columnOf[k]];
        }
    }

    private void AddColumn(int column)
    {
        var segment = program.FirstSegment(column);
        origins[column] = program.Origin(column);
        foreach (var part in program.SegmentsOf(column))
        {
            if (forecast?.HoldsFull(column, part) == true)
            {
                origins[column] += HeldFills[segment] = part.Width;
            }
            else if (part.Width > Negligible && forecast?.HoldsEmpty(column, part) != true)
            {
                parts.Add(part);
                partColumns.Add(Matrix.ColumnCount);
                segmentOfPart.Add(segment);
                spans[column] += part.Width;
            }

            segment++;
        }

        if (spans[column] > 0 && forecast is not null)
        {
            expectedPrices.Add(forecast.ExpectedPrice(column));
        }

        movingBefore[column + 1] = Matrix.ColumnCount += spans[column] > 0 ? 1 : 0;
    }

    /// <summary>
    /// Geometric means, as powers of two, over the proportional columns. The others have penalties and widths of any size.
    /// </summary>
    private (double Power, double Price) TypicalSizes()
    {
        long widthExponents = 0, widths = 0, priceExponents = 0, prices = 0;
        for (var column = 0; column < program.ColumnCount; column++)
        {
            foreach (var (width, slope, quadratic) in program.SharingOf(column) == Sharing.Proportional ? program.SegmentsOf(column) : [])
            {
                if (width > 1e-6)
                {
                    (widthExponents, widths) = (widthExponents + Math.ILogB(width), widths + 1);
                    var price = Math.Abs(slope) + quadratic * width;
                    (priceExponents, prices) = price > 1e-9 ? (priceExponents + Math.ILogB(price), prices + 1) : (priceExponents, prices);
                }
            }
        }

        return (Mean(widthExponents, widths), Mean(priceExponents, prices));

        static double Mean(long exponents, long count) => count == 0 ? 1 : Math.ScaleB(1, (int)Math.Round((double)exponents / count));
    }

    private void AddRow(int index)
    {
        ref readonly var row = ref program.Rows[index];
        var atOrigins = program.Activity(row, origins);
        var limits = row.Limits with { Low = row.Limits.Low - atOrigins, High = row.Limits.High - atOrigins };
        var (least, most) = Reach(row);
        if (limits.IsHard)
        {
            OutOfReach ??= limits.Low - most > ForgivenMiss ? (index, 1) : least - limits.High > ForgivenMiss ? (index, -1) : null;
            limits = limits with { Low = Math.Min(limits.Low, most), High = Math.Max(limits.High, least) };
        }

        var isEquation = limits.Low == limits.High && most - least > Negligible;
        if (!isEquation && least >= limits.Low - 10 * Negligible && most <= limits.High + 10 * Negligible)
        {
            return;
        }

        AddCoefficients(row);
        Span<Segment> slack = stackalloc Segment[3];
        var firstSlack = parts.Count;
        rhs.Add(DescribeSlack(limits, least, most, slack));
        AddSlack(Matrix.RowCount++, slack);
        Rows.Add((index, firstSlack, parts.Count - firstSlack));
    }

    private (double Least, double Most) Reach(in ProgramRow row)
    {
        var (signed, unsigned) = (program.Activity(row, spans), 0.0);
        for (var k = 0; k < row.Count; k++)
        {
            var (column, coefficient) = row.Dense is { } dense ? new Term(row.First + k, dense[k]) : program.TermsOf(row)[k];
            unsigned += Math.Abs(coefficient) * spans[column];
        }

        return ((signed - unsigned) / 2, (signed + unsigned) / 2);
    }

    /// <summary>Fills in the slack's segments below, within and above the limits, and returns its origin.</summary>
    private double DescribeSlack(RowLimits limits, double least, double most, Span<Segment> slack)
    {
        // The slack ends well beyond the columns' reach, so that an end which is no limit never takes a multiplier.
        var margin = 0.1 * (most - least + PowerScale);
        var (start, end) = (least - margin, most + margin);
        var (low, high) = (Math.Clamp(limits.Low, start, end), Math.Clamp(limits.High, start, end));
        slack.Clear();
        slack[1] = new Segment(high - low, 0);
        if (limits.IsHard)
        {
            return low;
        }

        var (penalty, stiffness) = (limits.Penalty, limits.Stiffness);
        if (penalty == 0 && limits.Low == limits.High)
        {
            slack[1] = new Segment(end - start, 2 * stiffness * (start - limits.Low), stiffness);
            return start;
        }

        slack[0] = low > start ? new Segment(low - start, 2 * stiffness * (start - limits.Low) - penalty, stiffness) : default;
        slack[2] = high < end ? new Segment(end - high, 2 * stiffness * (high - limits.High) + penalty, stiffness) : default;
        return start;
    }

    private void AddSlack(int row, ReadOnlySpan<Segment> slack)
    {
        var before = parts.Count;
        foreach (var part in slack)
        {
            if (part.Width > Negligible)
            {
                parts.Add(part);
                partColumns.Add(Matrix.ColumnCount);
            }
        }

        if (parts.Count > before && row >= 0)
        {
            Matrix.Entries.Add(new MatrixEntry(row, Matrix.ColumnCount, -1));
        }

        Matrix.ColumnCount += parts.Count > before ? 1 : 0;
    }

    private void AddCoefficients(in ProgramRow row)
    {
        if (row.Dense is not { } dense)
        {
            foreach (var (column, coefficient) in program.TermsOf(row))
            {
                if (spans[column] > 0 && coefficient != 0)
                {
                    Matrix.Entries.Add(new MatrixEntry(Matrix.RowCount, movingBefore[column], coefficient));
                }
            }

            return;
        }

        if (!blocks.TryGetValue(row.First, out var block))
        {
            blocks[row.First] = block =
                new DenseBlock(movingBefore[row.First], movingBefore[row.First + row.Count] - movingBefore[row.First]);
            Matrix.Blocks.Add(block);
        }

        var moving = block.Width == dense.Length ? dense : new double[block.Width];
        for (int k = 0, next = 0; moving != dense && k < dense.Length; k++)
        {
            if (spans[row.First + k] > 0)
            {
                moving[next++] = dense[k];
            }
        }

        block.Rows.Add(Matrix.RowCount);
        block.Coefficients.Add(moving);
    }
}
