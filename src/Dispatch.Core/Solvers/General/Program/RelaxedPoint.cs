using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Contract;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>What a relaxation gave over all of a goal's intervals. Bound and objective are in money.</summary>
internal sealed class RelaxedPoint(DispatchModel model, Domain domain, IReadOnlyList<WindowSolution> windows, RelaxedStatus status)
{
    public RelaxedStatus Status => status;

    public Domain Domain => domain;

    /// <summary>Of an infeasible relaxation, only the window that proves it so.</summary>
    public IReadOnlyList<WindowSolution> Windows => windows;

    public double Bound { get; } =
        status == RelaxedStatus.Infeasible ? double.PositiveInfinity : model.Problem.IntervalHours * windows.Sum(window => window.Bound);

    public double Objective { get; } = model.Problem.IntervalHours * windows.Sum(window => window.Objective);

    /// <summary>In order of time. Only a solved relaxation is sure to have them all.</summary>
    public IntervalPoint[] Points { get; } = [.. windows.SelectMany(window => window.Points)];

    /// <summary>Whether it is a schedule that the request allows.</summary>
    public bool IsFeasible => status == RelaxedStatus.Solved && Array.TrueForAll(Points, point => point.IsAllowed);

    /// <summary>Whether no cost was estimated, so that the multipliers are true prices.</summary>
    public bool IsExact => Array.TrueForAll(Points, point => Array.TrueForAll(point.Curves, curve => curve.IsExact));

    /// <inheritdoc cref="Solution.BoundSensitivity"/>
    public double Sensitivity => model.Problem.IntervalHours * windows.Sum(window => window.Sensitivity);

    /// <summary>Of a solved relaxation.</summary>
    public IntervalPoint At(int interval) => Points[interval - Points[0].Interval];

    public Schedule ToSchedule() => model.Components.Aggregate(
        new Schedule(Array.ConvertAll(Points, point => point.OutputMw)),
        (schedule, component) => component.WriteSchedule(schedule, Points));

    /// <summary>[interval of the goal][setpoint].</summary>
    public double[][] SetpointsMw() => Array.ConvertAll(Points, model.SetpointsMw);

    public IEnumerable<BranchingPoint> Breaches() => Points.Where(point => !point.IsAllowed).SelectMany(point => point.Breaches());
}
