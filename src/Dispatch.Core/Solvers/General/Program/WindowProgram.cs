using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>
/// A window as a quadratic program, in money per hour summed over its intervals, so that multipliers are prices per MWh. Each interval is
/// one block of columns: its layout, and then the other columns of each component in turn.
/// </summary>
internal sealed class WindowProgram
{
    private readonly DispatchModel model;

    /// <summary>[interval of the window].</summary>
    private readonly int[] firstColumns;
    private readonly int[] firstRows;
    private readonly int[] firstFlows;

    /// <summary>[interval of the window][component, and one more]: where its other columns begin in the block.</summary>
    private readonly int[][] otherColumns;
    private readonly List<Range> selfValued = [];

    /// <summary>[interval of the window].</summary>
    private readonly List<Award>[] awards;

    /// <summary>[reserve]: whether it gets awards in the interval that is being added.</summary>
    private readonly bool[] wantedReserves;

    /// <param name="linearisation">Null where no component needs one.</param>
    public WindowProgram(Window window, Linearisation? linearisation)
    {
        Window = window;
        Linearisation = linearisation;
        model = window.Model;
        firstColumns = new int[window.Count];
        firstRows = new int[window.Count];
        firstFlows = new int[window.Count];
        otherColumns = new int[window.Count][];
        awards = new List<Award>[window.Count];
        wantedReserves = new bool[model.Problem.Scenario.Reserves.Count];
        var expected = window.Intervals.Aggregate(default(ProgramSize), (sum, t) => sum.Plus(model.ExpectedSizeAt(t)));
        Program = new QuadraticProgram(expected);
        Tags = new(expected.Rows);
        foreach (var t in window.Intervals)
        {
            model.Control.ThrowIfStopped();
            AddInterval(t);
        }
    }

    public Window Window { get; }

    public Linearisation? Linearisation { get; }

    public QuadraticProgram Program { get; }

    /// <summary>[row].</summary>
    public List<RowTag> Tags { get; }

    /// <summary>What the columns cost at their origins.</summary>
    public double FixedCostPerHour { get; private set; }

    /// <summary>The rows that bear on single resources, and not on the buses' injections, in rising order.</summary>
    public List<int> ResourceRows { get; } = [];

    /// <summary>The rows that only steer towards a plan. See <see cref="RestOfHorizon"/>.</summary>
    public List<int> GuideRows { get; } = [];

    /// <summary>Whether it continues a schedule, and ends before the horizon does.</summary>
    public bool IsGuided => Window.Goal.Rest is not null && Window.End < model.Problem.IntervalCount;

    /// <summary>Set by a component whose rows tie all prices together, so that neither a forecast nor the simplex method pays.</summary>
    public bool IsMeshed { get; set; }

    /// <summary>Whether the simplex method gave no answer to it, or to the last program of its window.</summary>
    public bool HasDefeatedSimplex { get; set; }

    public bool Restores => Linearisation is { Restores: true };

    public bool CountsCosts => Window.Goal.CountsCosts && !Restores;

    /// <summary>Where the interval's block, and so its layout, begins.</summary>
    public int FirstColumn(int interval) => firstColumns[interval - Window.First];

    /// <summary>The column of the first line's flow, in an interval whose grid is written out.</summary>
    public ref int FirstFlowAt(int interval) => ref firstFlows[interval - Window.First];

    public int OutputColumn(int interval, int unit) => FirstColumn(interval) + model.LayoutAt(interval).ColumnOf(unit);

    public int FirstInjectionOf(Component component, int interval) =>
        FirstColumn(interval) + model.LayoutAt(interval).ColumnsOf(component).Start.Value;

    /// <summary>The first of the component's columns that inject nothing.</summary>
    public int FirstOtherColumnOf(Component component, int interval) => FirstColumn(interval) + BlockAt(interval)[model.PlaceOf(component)];

    /// <summary>[component, and one more]: where its other columns begin in the interval's block.</summary>
    public int[] BlockAt(int interval) => otherColumns[interval - Window.First];

    public bool HasOtherColumns(Component component, int interval) =>
        BlockAt(interval)[model.PlaceOf(component) + 1] > BlockAt(interval)[model.PlaceOf(component)];

    public (int First, int End) RowsAt(int interval) =>
        (firstRows[interval - Window.First], interval + 1 < Window.End ? firstRows[interval + 1 - Window.First] : Tags.Count);

    /// <summary>The component's rows of an interval.</summary>
    public IEnumerable<(int Row, RowTag Tag)> RowsOf(Component component, int interval)
    {
        for (var (row, end) = RowsAt(interval); row < end; row++)
        {
            if (Tags[row].Owner == component)
            {
                yield return (row, Tags[row]);
            }
        }
    }

    /// <summary>The columns that cost just what the program says.</summary>
    public IEnumerable<int> PlainColumns()
    {
        var column = 0;
        foreach (var range in selfValued.Append(Program.ColumnCount..Program.ColumnCount))
        {
            for (; column < range.Start.Value; column++)
            {
                yield return column;
            }

            column = range.End.Value;
        }
    }

    /// <summary>Says that the columns from this one up to the last so far are valued by their <see cref="ISelfValued"/> owner.</summary>
    public void MarkSelfValued(int firstColumn) => selfValued.Add(firstColumn..Program.ColumnCount);

    public int AddColumn(MwRange range, double pricePerMwh, Sharing sharing)
    {
        var slope = CountsCosts ? pricePerMwh : 0;
        FixedCostPerHour += slope * range.LowMw;
        return Program.AddColumn(range.LowMw, [new Segment(range.WidthMw, slope)], sharing);
    }

    /// <summary>A column from zero up, through bands of rising price.</summary>
    public int AddColumn(ReadOnlySpan<Segment> bands, Sharing sharing)
    {
        var widthMw = 0.0;
        foreach (var band in bands)
        {
            widthMw += band.Width;
        }

        return Program.AddColumn(0, CountsCosts ? bands : [new Segment(widthMw, 0)], sharing);
    }

    /// <summary>Whether missing any reserve's requirement would cost something.</summary>
    public bool NeedsReserve(int interval) =>
        model.Problem.Scenario.Reserves.Any(reserve => Penalty(Family.Reserves, interval, reserve.ShortfallPrices?[^1].PricePerMwh) > 0);

    /// <summary>The awards that the interval has so far. The list is complete once the reserves have added their rows.</summary>
    public List<Award> AwardsAt(int interval) => awards[interval - Window.First];

    /// <returns>Null for a product that nothing requires. It gets an empty column, since its first MW must be priced later.</returns>
    public Term? AddAward(int interval, int resource, ProductOffer offer, double mostMw)
    {
        var isWanted = wantedReserves[offer.Reserve];
        var column = AddColumn(new MwRange(0, isWanted ? mostMw : 0), offer.PricePerMwh, Sharing.Proportional);
        if (!isWanted)
        {
            return null;
        }

        AwardsAt(interval).Add(new Award(column - FirstColumn(interval), offer.Reserve, resource));
        return new Term(column, 1);
    }

    /// <summary>A row that bears on single resources.</summary>
    public void AddRow(RowTag tag, ReadOnlySpan<Term> terms, RowLimits limits)
    {
        ResourceRows.Add(Tags.Count);
        AddSystemRow(tag, terms, limits);
    }

    /// <summary>A row on the whole system: on the injections of some buses, the flows that they cause, or all units.</summary>
    public void AddSystemRow(RowTag tag, ReadOnlySpan<Term> terms, RowLimits limits)
    {
        Program.AddRow(terms, limits);
        Tags.Add(tag);
    }

    /// <summary>In a program that <see cref="IsGuided"/>, it stands in for a row at the horizon's end, and is no dearer to miss.</summary>
    public void AddGuideRow(RowTag tag, ReadOnlySpan<Term> terms, RowLimits limits)
    {
        var penalty = CountsCosts ? Math.Min(limits.Penalty, Window.Goal.Rest?.GuidePricePerMwh ?? 0) : 0;
        GuideRows.Add(Tags.Count);
        AddRow(tag, terms, new RowLimits(limits.Low, limits.High, penalty));
    }

    /// <summary>A row over all columns of an interval's layout.</summary>
    public void AddDenseRow(RowTag tag, int interval, double[] coefficients, RowLimits limits)
    {
        Program.AddDenseRow(FirstColumn(interval), coefficients, limits);
        Tags.Add(tag);
    }

    /// <summary>The price of missing a family's rows: infinite where they are hard, and zero where they are not needed.</summary>
    /// <param name="ownPrice">The row's own price, which replaces its family's.</param>
    public double Penalty(Family family, int interval, double? ownPrice = null) =>
        Window.Goal.Penalty(family, interval, ownPrice) is var penalty && Restores && double.IsFinite(penalty) ? 0 : penalty;

    /// <summary>The most that the interval's columns so far can put in and take out, leaving aside the misses of priced limits.</summary>
    public double MovableMw(int interval)
    {
        var first = FirstColumn(interval);
        var movableMw = 0.0;
        foreach (var (column, _, weight) in model.LayoutAt(interval).Injections)
        {
            if (first + column < Program.ColumnCount && !Program.PenaltyColumns.ContainsKey(first + column))
            {
                var origin = Program.Origin(first + column);
                movableMw += Math.Abs(weight) * new MwRange(origin, origin + Program.Width(first + column)).SizeMw;
            }
        }

        return movableMw;
    }

    private void AddInterval(int t)
    {
        var k = t - Window.First;
        firstColumns[k] = Program.ColumnCount;
        firstRows[k] = Tags.Count;
        otherColumns[k] = new int[model.Components.Length + 1];
        var before = Program.Size;
        for (var reserve = 0; reserve < wantedReserves.Length; reserve++)
        {
            wantedReserves[reserve] = Window.PricedPoint is not null || model.Problem.ReserveOffers.IsWanted(t, reserve);
        }

        awards[k] = new(k > 0 ? awards[k - 1].Count : wantedReserves.Length * model.LayoutAt(t).Units.Length);
        foreach (var component in model.Components)
        {
            component.AddInjections(this, t);
        }

        for (var place = 0; place < model.Components.Length; place++)
        {
            otherColumns[k][place] = Program.ColumnCount - firstColumns[k];
            model.Components[place].AddRows(this, t);
        }

        otherColumns[k][^1] = Program.ColumnCount - firstColumns[k];
        model.NoteSize(t, Program.Size.Plus(before, times: -1));
    }
}
