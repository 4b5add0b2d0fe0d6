using Dispatch.Core.Solvers.Convex.Curves;

namespace Dispatch.Core.Solvers.Convex.Stretches;

/// <summary>A run of intervals that no row ties to any other, so that it is one program.</summary>
/// <param name="Curves">[interval of the stretch][column of its layout], for the units.</param>
internal sealed record Stretch(DispatchModel Model, Goal Goal, UnitCosts Costs, Domain Domain, int First, UnitCurve[][] Curves)
{
    /// <summary>[interval of the stretch]: its last solution, if it has had one.</summary>
    public required IntervalPoint?[] Last { get; init; }

    public int Count => Curves.Length;

    public int End => First + Count;

    public bool EndsHorizon => End == Model.Problem.IntervalCount;

    /// <summary>Caps apply to the whole horizon only, since emissions in the rest of it might be negative.</summary>
    public int CapCount => EndsHorizon && Goal.Penalty(Family.EmissionCaps, End - 1) > 0 ? Model.Emissions.Caps.Count : 0;
}
