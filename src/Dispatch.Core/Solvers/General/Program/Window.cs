using Dispatch.Core.Solvers.General.Curves;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>A run of intervals that no row ties to any other, so that it is one program.</summary>
/// <param name="Curves">[interval of the window][column of its layout], for the units.</param>
internal sealed record Window(DispatchModel Model, Goal Goal, UnitCosts Costs, Domain Domain, int First, UnitCurve[][] Curves)
{
    /// <summary>
    /// Set for a program that is not solved, but only prices this point. It has the columns that the point's own programs had, and of
    /// the lazily added rows just those that the point touches or misses.
    /// </summary>
    public RelaxedPoint? PricedPoint { get; init; }

    public int Count => Curves.Length;

    public int End => First + Count;

    public IEnumerable<int> Intervals => Enumerable.Range(First, Count);

    public UnitCurve[] CurvesAt(int interval) => Curves[interval - First];
}
