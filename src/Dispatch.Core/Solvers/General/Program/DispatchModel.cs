using Dispatch.Core.Grid;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>
/// What every relaxation of one problem shares: its components, with the lazily added rows found so far. Not for two threads at once.
/// </summary>
internal sealed class DispatchModel
{
    private readonly IntervalLayout?[] layouts;
    private readonly int[] versions;

    /// <summary>[interval]: what it added to the last program that had it.</summary>
    private readonly ProgramSize?[] sizes;
    private ProgramSize lastSize;

    /// <param name="componentsOf">Makes the components. They may not ask the model for one another until it returns.</param>
    public DispatchModel(DispatchProblem problem, SolveControl control, Func<DispatchModel, IEnumerable<Component>> componentsOf)
    {
        Problem = problem;
        Control = control;
        Grid = new PowerGrid(problem.Scenario);
        layouts = new IntervalLayout?[problem.IntervalCount];
        versions = new int[problem.IntervalCount];
        sizes = new ProgramSize?[problem.IntervalCount];
        Components = [.. componentsOf(this)];
        Branched = [.. Components.OfType<IBranched>()];
        Curved = [.. Components.OfType<ICurved>()];
        SelfValued = [.. Components.OfType<ISelfValued>()];
        CurvedInFlows = Components.OfType<ICurvedInFlows>().SingleOrDefault();
        IsCurved = new bool[Branched.Sum(component => component.SetpointCount)];
        foreach (var component in Curved)
        {
            for (var setpoint = 0; setpoint < IsCurved.Length; setpoint++)
            {
                IsCurved[setpoint] |= component.IsCurved(setpoint);
            }
        }

        HasCurvedTerms = IsCurved.Contains(true);
        TiesAllIntervals = Array.Exists(Components, component => component.TiesAllIntervals);
    }

    public DispatchProblem Problem { get; }

    /// <summary>It is replaced when a job has been stopped, and its last schedule gets a moment more for its prices.</summary>
    public SolveControl Control { get; set; }

    public PowerGrid Grid { get; }

    public Component[] Components { get; }

    public IBranched[] Branched { get; }

    public ICurved[] Curved { get; }

    public ISelfValued[] SelfValued { get; }

    public ICurvedInFlows? CurvedInFlows { get; }

    /// <summary>[setpoint]: whether any component has a term in it that is not linear.</summary>
    public bool[] IsCurved { get; }

    public bool HasCurvedTerms { get; }

    public bool TiesAllIntervals { get; }

    /// <summary>The request itself.</summary>
    public Goal WholeGoal => new(0, Problem.IntervalCount, Problem.Scenario.Request.PenaltyPrices ?? new PenaltyPrices());

    public IntervalLayout LayoutAt(int interval) => layouts[interval] ??= new IntervalLayout(this, interval);

    /// <summary>
    /// Whether its points miss the balance by as much as is forgiven, even where they need not. A line's row must then hold at any
    /// mismatch, and not only at that of the point at which it was made. Prices cannot be read from such rows.
    /// </summary>
    public bool UsesImbalance { get; init; }

    /// <summary>The limits of a row on the whole system, widened by the problem's margin.</summary>
    public RowLimits AtMost(double limitMw, double penalty) =>
        RowLimits.AtMost(limitMw + Problem.MarginMw, penalty) with { Forgiven = Problem.ForgivenMw };

    /// <inheritdoc cref="AtMost"/>
    public RowLimits AtLeast(double limitMw, double penalty) =>
        RowLimits.AtLeast(limitMw - Problem.MarginMw, penalty) with { Forgiven = Problem.ForgivenMw };

    /// <summary>A limit on what one resource holds or does, which has the margin already.</summary>
    public RowLimits WithinOwnLimit(double limitMw) => RowLimits.AtMost(limitMw) with { Forgiven = Problem.ForgivenMw };

    public int PlaceOf(Component component) => Array.IndexOf(Components, component);

    /// <summary>The setpoints of an interval are those of each branched component in turn. The units' outputs come first.</summary>
    public int FirstSetpointOf(IBranched component) => Branched.TakeWhile(other => other != component).Sum(other => other.SetpointCount);

    /// <summary>[setpoint].</summary>
    public double[] SetpointsMw(IntervalPoint point) => [.. Branched.SelectMany(component => component.SetpointsMw(point))];

    /// <summary>[interval][setpoint].</summary>
    public double[][] SetpointsMw(Schedule schedule) =>
        [.. schedule.OutputMw.Select((_, t) => Branched.SelectMany(component => component.SetpointsMw(schedule, t)).ToArray())];

    /// <summary>Changes whenever the interval's rows do.</summary>
    public int VersionAt(int interval) => versions[interval];

    public void NoteNewRows(int interval) => versions[interval]++;

    /// <summary>A generous guess at what the interval adds to a program: as much as before, and a ramp's row for each unit.</summary>
    public ProgramSize ExpectedSizeAt(int interval)
    {
        var width = LayoutAt(interval).Width;
        var ramps = versions[interval] > 0 ? LayoutAt(interval).Units.Length : 1;
        return (sizes[interval] ?? lastSize).Plus(new ProgramSize(width / 8, width / 8, ramps, 2 * ramps));
    }

    public void NoteSize(int interval, ProgramSize size) => sizes[interval] = lastSize = size;
}
