using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Problem.Diagnoses;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>
/// One kind of resource or constraint. It owns its columns and rows, and meets the other components only in the buses' injections, the
/// units' outputs and the objective. The bound, the cost of a point and the prices follow from what it adds to the program. What else it
/// needs, it says by the interfaces in this folder: <see cref="IBranched"/>, <see cref="ICurved"/>, <see cref="ISelfValued"/>,
/// <see cref="IPriced"/>, <see cref="IExplained"/>, <see cref="IWeighed"/>, <see cref="ITotalled"/> and <see cref="ICurvedInFlows"/>.
/// </summary>
internal abstract class Component(DispatchModel model)
{
    /// <summary>Whether its rows always join all intervals into one program.</summary>
    public virtual bool TiesAllIntervals => false;

    protected DispatchModel Model { get; } = model;

    protected DispatchProblem Problem => Model.Problem;

    protected Scenario Scenario => Model.Problem.Scenario;

    /// <summary>Says which buses each of its injection columns feeds in an interval. That is the same in every program.</summary>
    public virtual void DeclareInjections(IntervalLayout layout)
    {
    }

    /// <summary>Adds those columns, in the same order, with their ranges and costs.</summary>
    public virtual void AddInjections(WindowProgram program, int interval)
    {
    }

    /// <summary>Adds an interval's rows, and any columns that inject nothing. The intervals before it are complete.</summary>
    public virtual void AddRows(WindowProgram program, int interval)
    {
    }

    /// <summary>For rows that join the programs only once a point has broken them.</summary>
    public virtual ISeparator? NewSeparator(Goal goal) => null;

    /// <summary>Changes to a more robust form of its rows, after a program of these intervals was not solved.</summary>
    /// <returns>Whether there was one.</returns>
    public virtual bool Reformulate(int first, int end) => false;

    /// <summary>For a component whose separator serves every goal: what takes it back to the rows that it has now.</summary>
    public virtual Action? SaveRows() => null;

    /// <summary>Whether the points of two adjoining intervals, each solved alone, break a row that would tie them.</summary>
    /// <param name="before">Null for the first interval of the horizon.</param>
    public virtual bool AreAtOdds(Goal goal, IntervalPoint? before, IntervalPoint after) => false;

    /// <summary>Ranges that follow from its constraints, and that its rows alone would find only slowly.</summary>
    public virtual IEnumerable<Narrowing> ImpliedRanges(Domain domain, Goal goal) => [];

    /// <summary>The schedule with its own decisions filled in.</summary>
    public virtual Schedule WriteSchedule(Schedule schedule, IntervalPoint[] points) => schedule;

    /// <summary>Its resources that could have helped a balance that failed, each with its bus.</summary>
    public virtual IEnumerable<(int Bus, HeldBack Resource)> HeldBackAt(IntervalPoint point, bool isShort) => [];
}
