using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Components.Ramps;

/// <summary>Holds units' moves against their ramps. A move is the change of output, with the awards that share the ramp.</summary>
internal sealed class RampMoves(DispatchProblem problem)
{
    /// <summary>[reserve]: 1 for an up product that shares the ramp, −1 for such a down product, and else 0.</summary>
    public int[] SharedSide { get; } =
    [
        .. problem.Scenario.Reserves.Select(
            reserve => reserve.SharesRamp != true ? 0 : reserve.Direction == ReserveDirection.Up ? 1 : -1),
    ];

    public bool IsShared { get; } = problem.Scenario.Reserves.Any(reserve => reserve.SharesRamp == true);

    /// <summary>Whether the unit's ranges allow what its ramp into the interval does not.</summary>
    public bool CanBreak(Domain domain, int interval, int unit) =>
        CanBreak(interval == 0 ? MwRange.Point(OutputMw(null, unit)) : domain[interval - 1][unit], domain, interval, unit);

    /// <inheritdoc cref="Exceeding(IntervalPoint, IntervalPoint, double)"/>
    public List<(int Unit, double MoveMw)> Exceeding(RelaxedPoint point, int interval, double thresholdMw) =>
        Exceeding(interval == 0 ? null : point.At(interval - 1), point.At(interval), thresholdMw);

    /// <param name="point">Null for the time before the horizon.</param>
    public double OutputMw(IntervalPoint? point, int unit) => point?.OutputMw[unit] ?? problem.Units[unit].PreviousMw ?? 0;

    /// <summary>Awards can reach as far as the unit's limits.</summary>
    public bool CanBreak(MwRange before, Domain domain, int interval, int unit)
    {
        var now = IsShared ? problem.States[interval][unit].Limits : domain[interval][unit];
        var data = problem.Units[unit];
        return Math.Max(data.RampExcessMw(now.HighMw - before.LowMw), data.RampExcessMw(now.LowMw - before.HighMw)) > Tolerance.SamePoint;
    }

    /// <summary>The units whose move into an interval passes their ramp by more than so much.</summary>
    public List<(int Unit, double MoveMw)> Exceeding(IntervalPoint? before, IntervalPoint now, double thresholdMw)
    {
        List<(int, double)> exceeding = [];
        var held = IsShared ? HeldMw(now) : null;
        foreach (var i in now.Layout.Units)
        {
            var unit = problem.Units[i];
            var changeMw = now.OutputMw[i] - OutputMw(before, i);
            var (upMw, downMw) = (changeMw + (held?[i].HighMw ?? 0), changeMw + (held?[i].LowMw ?? 0));
            var moveMw = unit.RampExcessMw(upMw) >= unit.RampExcessMw(downMw) ? upMw : downMw;
            if (unit.RampExcessMw(moveMw) > thresholdMw && problem.IsRamped(now.Interval, i))
            {
                exceeding.Add((i, moveMw));
            }
        }

        return exceeding;
    }

    /// <summary>[resource]: how far below and above its output the awards reach that share the ramp.</summary>
    private MwRange[] HeldMw(IntervalPoint point)
    {
        var held = new MwRange[problem.Scenario.ResourceCount];
        foreach (var (column, reserve, resource) in point.Awards)
        {
            var signedMw = SharedSide[reserve] * point.Values[column];
            held[resource] = new MwRange(held[resource].LowMw + Math.Min(0, signedMw), held[resource].HighMw + Math.Max(0, signedMw));
        }

        return held;
    }
}
