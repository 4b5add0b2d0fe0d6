using Dispatch.Core.Solvers.Convex.Smooth;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Convex.Curves;

/// <summary>What a goal charges for each unit's output: its cost and the polynomial part of its priced emissions, or nothing.</summary>
internal sealed class UnitCosts(DispatchModel model, Goal goal)
{
    private static readonly CostPiece[] Free = [default];

    private readonly DispatchProblem problem = model.Problem;

    // By unit, the last that was asked for: most units have the same cost and range in interval after interval.
    private readonly (CostPiece[]? Own, CostPiece[] Charged)[] lastPieces = new (CostPiece[]?, CostPiece[])[model.Problem.Units.Length];
    private readonly (CostPiece[]? Pieces, UnitCurve Curve)[] lastCurves = new (CostPiece[]?, UnitCurve)[model.Problem.Units.Length];

    public double CostPerHour(int interval, int unit, double outputMw) =>
        (problem.States[interval][unit] with { Cost = PiecesOf(interval, unit) }).CostPerHour(outputMw);

    /// <summary>An estimate that is nowhere above the cost on the range.</summary>
    public UnitCurve Below(int interval, int unit, MwRange range)
    {
        var pieces = PiecesOf(interval, unit);
        ref var last = ref lastCurves[unit];
        if (last.Pieces != pieces || last.Curve.Range != range)
        {
            last = (pieces, CostEstimates.Below(pieces, problem.Units[unit].OutsideZones(range)));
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

        var allowed = problem.Units[unit].OutsideZones(range).MinBy(part => Math.Max(part.LowMw - outputMw, outputMw - part.HighMw));
        return CostEstimates.Near(PiecesOf(interval, unit), allowed, Math.Clamp(outputMw, allowed.LowMw, allowed.HighMw));
    }

    public CostPiece[] PiecesOf(int interval, int unit)
    {
        var (own, charge) = (problem.States[interval][unit].Cost, model.Emissions.Charges[unit]);
        if (!goal.CountsCosts || charge == default)
        {
            return goal.CountsCosts ? own : Free;
        }

        ref var last = ref lastPieces[unit];
        last = last.Own == own ? last : (own, WithCharge(own, charge));
        return last.Charged;
    }

    private static CostPiece[] WithCharge(CostPiece[] pieces, EmissionTerm charge) => Array.ConvertAll(pieces, piece => piece with
    {
        Quadratic = piece.Quadratic + charge.Quadratic,
        Linear = piece.Linear + charge.Linear,
        Constant = piece.Constant + charge.Constant,
    });
}
