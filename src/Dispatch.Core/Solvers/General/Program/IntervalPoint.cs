using Dispatch.Core.Solvers.General.Curves;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>One interval of a relaxation's answer.</summary>
internal sealed class IntervalPoint
{
    private readonly DispatchModel model;
    private readonly int[] block;
    private readonly int firstFlow;
    private readonly int innerVersion;
    private readonly Parabola[]? curvedTerms;

    /// <param name="values">[column of the program].</param>
    public IntervalPoint(WindowProgram program, int interval, double[] values, Lagrangian lagrangian)
    {
        model = program.Window.Model;
        block = program.BlockAt(interval);
        Interval = interval;
        Layout = model.LayoutAt(interval);
        Curves = program.Window.CurvesAt(interval);
        Linearisation = lagrangian.Linearisation;
        curvedTerms = lagrangian.CurvedTerms[interval - program.Window.First];
        innerVersion = model.InnerVersionAt(interval);
        Values = values.AsSpan(program.FirstColumn(interval), block[^1]).ToArray();
        Prices = lagrangian.Prices.AsSpan(program.FirstColumn(interval), Layout.Width).ToArray();
        Source = (program, lagrangian.Duals);
        Awards = program.AwardsAt(interval);
        BestAwardPrices = new double[model.Problem.Scenario.Reserves.Count];
        foreach (var (column, reserve, _) in Awards)
        {
            BestAwardPrices[reserve] = Math.Max(BestAwardPrices[reserve], lagrangian.Prices[program.FirstColumn(interval) + column]);
        }

        firstFlow = program.FirstFlowAt(interval) - program.FirstColumn(interval);
        OutputMw = new double[model.Problem.Units.Length];
        for (var column = 0; column < Curves.Length; column++)
        {
            Values[column] = Curves[column].Snap(Values[column]);
            OutputMw[Layout.Units[column]] = Values[column];
        }

        IsAllowed = !Breaches().Any();
    }

    public int Interval { get; }

    public IntervalLayout Layout { get; }

    /// <summary>[column of the interval's block].</summary>
    public double[] Values { get; }

    /// <summary>[column of the layout]: what the rows pay for one more of it.</summary>
    public double[] Prices { get; }

    /// <summary>The program and its multipliers by row.</summary>
    public (WindowProgram Program, double[] Duals) Source { get; }

    public List<Award> Awards { get; }

    /// <summary>[reserve]: the most that the rows pay for any of its awards.</summary>
    public double[] BestAwardPrices { get; }

    /// <summary>[unit].</summary>
    public double[] OutputMw { get; }

    /// <summary>[column], for the units.</summary>
    public UnitCurve[] Curves { get; }

    /// <summary>Of its window, with the multipliers that were found there.</summary>
    public Linearisation? Linearisation { get; }

    /// <summary>Whether its program had all rows found so far, but for those that tie it to other intervals.</summary>
    public bool HadInnerRows => innerVersion == model.InnerVersionAt(Interval);

    /// <summary>Whether it makes no use of what the relaxation allows and the request does not, such as the inside of a zone.</summary>
    public bool IsAllowed { get; }

    /// <summary>What the rows add to a unit's cost.</summary>
    public Parabola UnitTerm(int column) => Lagrangian.UnitTerm(curvedTerms, column, Prices[column]);

    /// <summary>Only where the interval's grid is written out.</summary>
    public double FlowMw(int line) => Values[firstFlow + line];

    public ReadOnlySpan<double> InjectionsOf(Component component) => Values.AsSpan(Layout.ColumnsOf(component));

    /// <summary>The values of the component's columns that inject nothing.</summary>
    public ReadOnlySpan<double> OtherValuesOf(Component component)
    {
        var place = model.PlaceOf(component);
        return Values.AsSpan(block[place]..block[place + 1]);
    }

    public IEnumerable<BranchingPoint> Breaches() => model.Branched.SelectMany(component => component.Breaches(this));
}
