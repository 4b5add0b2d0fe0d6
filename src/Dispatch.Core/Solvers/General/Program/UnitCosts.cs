using Dispatch.Core.Solvers.General.Curves;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>What a goal charges for each unit's output: its cost with the components' polynomial charges, or nothing.</summary>
internal sealed class UnitCosts(DispatchModel model, Goal goal, Reach reach)
{
    private static readonly CostPiece[] Free = [default];

    private readonly DispatchProblem problem = model.Problem;

    // By unit, the last that was asked for: most units have the same cost and range in interval after interval. An entry is
    // replaced whole, so threads may share them.
    private readonly Charge?[] lastCharges = new Charge?[model.Problem.Units.Length];
    private readonly Estimate?[] lastEstimates = new Estimate?[model.Problem.Units.Length];

    public double CostPerHour(int interval, int unit, double outputMw) =>
        (problem.States[interval][unit] with { Cost = PiecesOf(interval, unit) }).CostPerHour(outputMw);

    /// <summary>An estimate that is nowhere above the cost on the range.</summary>
    public UnitCurve Below(int interval, int unit, MwRange range)
    {
        var pieces = PiecesOf(interval, unit);
        ReadOnlySpan<MwRange> allowed = reach.Allowed(interval, unit).Length == 1 ? [range] : reach.AllowedWithin(interval, unit, range);
        if (lastEstimates[unit] is not { } last || last.Pieces != pieces || !allowed.SequenceEqual(last.Allowed))
        {
            lastEstimates[unit] = last = new Estimate(pieces, [.. allowed], CostEstimates.Below(pieces, allowed));
        }

        return last.Curve;
    }

    /// <summary>The cost with the discrete choices held that the allowed output nearest to the given one makes.</summary>
    public UnitCurve Near(int interval, int unit, MwRange range, double outputMw)
    {
        if (Below(interval, unit, range) is { IsExact: true } exact)
        {
            return exact;
        }

        var allowed = reach.AllowedWithin(interval, unit, range).MaxBy(part => part.DepthOf(outputMw));
        return CostEstimates.Near(PiecesOf(interval, unit), allowed, allowed.Clamp(outputMw));
    }

    private CostPiece[] PiecesOf(int interval, int unit)
    {
        var own = problem.States[interval][unit].Cost;
        return !goal.CountsCosts ? Free
            : model.Curved.Length == 0 ? own
            : lastCharges[unit] is { } last && last.Own == own ? last.Charged
            : (lastCharges[unit] = new Charge(own, CostEstimates.Charged(own, ChargeOn(unit)))).Charged;
    }

    private Parabola ChargeOn(int unit) =>
        model.Curved.Aggregate(Parabola.ZeroAt(0), (sum, component) => sum.Plus(component.PolynomialCharge(unit)));

    private sealed record Charge(CostPiece[] Own, CostPiece[] Charged);

    private sealed record Estimate(CostPiece[] Pieces, MwRange[] Allowed, UnitCurve Curve);
}
