using Dispatch.Core.Grid;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>
/// What every relaxation of one problem shares: its components, with the lazily added rows found so far. Several threads may use it at
/// once, each on intervals of its own.
/// </summary>
internal sealed class DispatchModel
{
    private readonly IntervalLayout?[] layouts;

    /// <summary>[interval]: how often its own rows have changed, and how many rows have come to tie it to the one before.</summary>
    private readonly (int Inner, int Ties)[] versions;

    /// <summary>[interval]: what it added to the last program that had it.</summary>
    private readonly NotedSize?[] sizes;

    /// <param name="componentsOf">Makes the components. They may not ask the model for one another until it returns.</param>
    public DispatchModel(DispatchProblem problem, SolveControl control, Func<DispatchModel, IEnumerable<Component>> componentsOf)
    {
        Problem = problem;
        Control = control;
        Grid = problem.Grid;
        layouts = new IntervalLayout?[problem.IntervalCount];
        versions = new (int, int)[problem.IntervalCount];
        sizes = new NotedSize?[problem.IntervalCount];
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

    /// <summary>It is replaced for work that may delay a stop: a first schedule, and the prices of the last.</summary>
    public SolveControl Control { get; set; }

    /// <summary>The most that may work on its <see cref="Stretches"/> at once.</summary>
    public int Threads { get; init; } = 1;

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
    public int VersionAt(int interval) => versions[interval].Inner + versions[interval].Ties;

    /// <summary>Changes whenever those of its rows do that bear on no other interval.</summary>
    public int InnerVersionAt(int interval) => versions[interval].Inner;

    public void NoteNewRows(int interval) => versions[interval].Inner++;

    public void NoteNewTie(int interval) => versions[interval].Ties++;

    /// <summary>Does some work, and then forgets the rows that it found, so that it changes no later answer.</summary>
    public T WithoutTrace<T>(Func<T> work)
    {
        (int, int)[] earlier = [.. versions];
        List<Action> restores = [.. Components.Select(component => component.SaveRows()).OfType<Action>()];
        try
        {
            return work();
        }
        finally
        {
            restores.ForEach(restore => restore());
            earlier.CopyTo(versions, 0);
        }
    }

    /// <summary>A guess at what the interval adds to a program: as much as before, or as its neighbour, and the rows found since.</summary>
    public ProgramSize ExpectedSizeAt(int interval)
    {
        if (sizes[interval] is var (size, version))
        {
            var rows = Math.Max(0, VersionAt(interval) - version);
            return size.Plus(new ProgramSize(0, 0, rows, 2 * rows));
        }

        var width = LayoutAt(interval).Width;
        return sizes[Math.Max(0, interval - 1)]?.Size.Plus(new ProgramSize(width / 8, width / 8, 0, 0))
            ?? new ProgramSize(width, width, 1, 0);
    }

    public void NoteSize(int interval, ProgramSize size) => sizes[interval] = new NotedSize(size, VersionAt(interval));

    private sealed record NotedSize(ProgramSize Size, int Version);
}
