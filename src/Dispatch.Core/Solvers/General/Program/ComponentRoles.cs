using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.General.Curves;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>In rising order of what it asks of the relaxation.</summary>
internal enum Separation
{
    Satisfied,
    RowsAdded,

    /// <summary>A hard limit stays broken although it has a row.</summary>
    Stuck,
}

/// <summary>Finds the rows that a point breaks, and adds them to its component's pool. It serves one relaxation.</summary>
internal interface ISeparator
{
    /// <summary>Whether the rows so far join an interval to the one before.</summary>
    bool Ties(Domain domain, int interval) => false;

    /// <param name="changed">The intervals that have been solved anew since it last looked.</param>
    Separation Separate(RelaxedPoint point, IReadOnlyList<IntervalPoint> changed);
}

/// <summary>A component whose relaxation allows points that the request does not. The search branches on its setpoints.</summary>
internal interface IBranched
{
    /// <summary>
    /// In each interval. A setpoint is a power that fixes the component's discrete choices, such as a store's net output.
    /// </summary>
    int SetpointCount { get; }

    /// <summary>The caller must not change them.</summary>
    MwRange[] RootRanges(Reach reach, int interval);

    IEnumerable<double> SetpointsMw(IntervalPoint point);

    IEnumerable<double> SetpointsMw(Schedule schedule, int interval);

    /// <summary>For each setpoint at which the point is not allowed, the branching that rules it out.</summary>
    IEnumerable<BranchingPoint> Breaches(IntervalPoint point);

    /// <summary>The elements whose choices it branches on, and what a proof that rules them all out is blamed on.</summary>
    IEnumerable<(ConstraintKind Kind, string Id)> Choices => [];
}

/// <summary>A component with terms that are not linear in the setpoints. Its rows are tangents at a point of linearisation.</summary>
internal interface ICurved
{
    bool IsCurved(int setpoint);

    bool NeedsLinearisation(Window window);

    /// <summary>Guesses at its rows' multipliers, which give the first step of an interval its curvature.</summary>
    IEnumerable<TaggedValue> FirstMultipliers(Window window, int interval) => [];

    /// <summary>Adds to each online unit's term what a step should see: its part of the Lagrangian's Hessian, and of the cost.</summary>
    void AddStepTerms(WindowProgram program, Linearisation linearisation, int interval, Span<Parabola> terms)
    {
    }

    /// <summary>Likewise what a bound must see: terms that are nowhere above what the tangents leave out.</summary>
    void AddBoundTerms(Lagrangian lagrangian, Linearisation linearisation, int interval, Span<Parabola> terms)
    {
    }

    /// <summary>Whether the points meet the true constraints, and not just their tangents.</summary>
    bool IsMet(Window window, IntervalPoint[] points);

    /// <summary>The polynomial part of what it charges for a unit's output, which becomes part of the unit's cost curve.</summary>
    Parabola PolynomialCharge(int unit) => default;

    /// <summary>The rest of that charge, per hour.</summary>
    double OtherCharge(int unit, double outputMw) => 0;
}

/// <summary>What the tangents leave out of the Lagrangian for one line's flow f: Quadratic·(f − CentreMw)², for f within Range.</summary>
internal readonly record struct FlowCurve(int Setpoint, MwRange Range, double CentreMw, double Quadratic);

/// <summary>
/// A curved component whose setpoints are lines' flows. The grid is then always written out, with a column for each flow.
/// </summary>
internal interface ICurvedInFlows : ICurved, IBranched
{
    /// <summary>[its setpoint]: a guess at the flows, for the first tangents.</summary>
    double[] FirstFlowsMw(int interval);

    /// <returns>Null for a line in which it has no term.</returns>
    FlowCurve? CurveOf(Window window, Linearisation linearisation, int interval, int line);
}

/// <summary>A component with powers that a request's own constraints may weigh.</summary>
internal interface IWeighed
{
    /// <summary>Its part of the sum, over the columns of the layout.</summary>
    IEnumerable<Term> TermsOf(WeightedSum sum, IntervalLayout layout);
}

/// <summary>A component that limits totals over the whole horizon. They are counted in the units of its rows.</summary>
internal interface ITotalled
{
    /// <summary>[total].</summary>
    MwRange[] TotalLimits { get; }

    /// <summary>[total]: what one interval adds.</summary>
    double[] AmountsAt(IntervalPoint point);
}

/// <summary>A component whose columns in the program only stand in for their true costs or ranges, so that it values them itself.</summary>
internal interface ISelfValued
{
    /// <summary>Passes on to other columns what the rows pay for its own. This comes before any column's term is added.</summary>
    void MovePrices(Lagrangian lagrangian)
    {
    }

    /// <summary>Adds those columns' terms to the bound.</summary>
    void AddToBound(Lagrangian lagrangian)
    {
    }

    /// <summary>What those columns truly cost at a point, per hour.</summary>
    /// <param name="misses">Gets the priced limits that they miss.</param>
    double CostPerHour(WindowProgram program, IntervalPoint point, List<TaggedValue> misses);
}

/// <summary>A component that has prices to report, or rows that prices depend on.</summary>
internal interface IPriced
{
    /// <summary>Whether a limit that is touched between an interval and the one before makes their prices depend on each other.</summary>
    bool TiesPrices(RelaxedPoint point, int interval) => false;

    /// <summary>Whether the point touches a limit that had no multiplier in the window's program, but could have one.</summary>
    bool TouchesUnpricedLimit(RelaxedPoint point, WindowSolution window) => false;

    /// <summary>Writes its prices as forms of the program's multipliers.</summary>
    void Quote(PriceSheet sheet, int interval)
    {
    }
}

/// <summary>A component whose hard rows can make a request infeasible.</summary>
internal interface IExplained
{
    /// <summary>The families of its rows that apply in the last interval of a horizon that ends here.</summary>
    IEnumerable<Family> FamiliesAt(int end);

    /// <summary>Puts into words a row that the nearest schedule misses. Null for one that no schedule can miss.</summary>
    Diagnosis? Explain(TaggedValue miss, RelaxedPoint nearest);

    /// <summary>Names a row that is part of a proof.</summary>
    (ConstraintKind Kind, string? Id) Name(TaggedValue multiplier);
}
