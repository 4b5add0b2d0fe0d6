using System.Numerics;
using System.Runtime.CompilerServices;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Swarm.Space;

namespace Dispatch.Core.Solvers.Swarm.Lanes;

/// <summary>One interval's cost and violations, for a block of particles. Outputs are by unit.</summary>
internal sealed class IntervalKernel
{
    private readonly DispatchProblem problem;
    private readonly int interval;

    /// <summary>[unit]. Plain quadratics, the usual case, have a loop of their own; a unit with any other curve has zeros here.</summary>
    private readonly (double Quadratic, double Linear)[] quadratics;
    private readonly double quadraticsConstant;
    private readonly int[] unitsWithOtherCurves;
    private readonly int[] unitsWithZones;

    public IntervalKernel(DispatchProblem problem, int interval, BalanceArea[] areas, LossKernel? losses)
    {
        (this.problem, this.interval, Areas, Losses) = (problem, interval, areas, losses);
        quadratics = new (double, double)[problem.Units.Length];
        List<int> withOtherCurves = [], withZones = [];
        for (var i = 0; i < quadratics.Length; i++)
        {
            var state = problem.States[interval][i];
            if (state.Cost is [{ HasRipple: false } curve])
            {
                quadratics[i] = (curve.Quadratic, curve.Linear);
                quadraticsConstant += curve.Constant;
            }
            else
            {
                withOtherCurves.Add(i);
            }

            if (state.Online && problem.Units[i].Zones.Length > 0)
            {
                withZones.Add(i);
            }
        }

        (unitsWithOtherCurves, unitsWithZones) = ([.. withOtherCurves], [.. withZones]);
    }

    public BalanceArea[] Areas { get; }

    public LossKernel? Losses { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double> CostPerHour(ReadOnlySpan<Vector<double>> outputMw)
    {
        var cost = Lane.All(quadraticsConstant);
        foreach (var i in unitsWithOtherCurves)
        {
            cost += CostKernel.CostPerHour(problem.States[interval][i].Cost, outputMw[i]);
        }

        var curves = quadratics;
        outputMw = outputMw[..curves.Length];
        for (var i = 0; i < curves.Length; i++)
        {
            cost += (outputMw[i] * curves[i].Quadratic + Lane.All(curves[i].Linear)) * outputMw[i];
        }

        return cost;
    }

    /// <summary>Generation less losses less demand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double> MismatchMw(BalanceArea area, ReadOnlySpan<Vector<double>> outputMw)
    {
        var mismatchMw = area.Losses is null ? Lane.All(-area.DemandMw) : Lane.All(-area.DemandMw) - Losses!.LossesMw(outputMw);
        var generationMw = Vector<double>.Zero;
        foreach (var i in area.Units)
        {
            generationMw += outputMw[i];
        }

        return generationMw + mismatchMw;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double> UnitsInsideZones(ReadOnlySpan<Vector<double>> outputMw)
    {
        // A true lane of a mask is −1.
        var count = Vector<long>.Zero;
        foreach (var i in unitsWithZones)
        {
            var output = outputMw[i];
            foreach (ref readonly var zone in problem.Units[i].Zones.AsSpan())
            {
                count -= Vector.GreaterThan(output, Lane.All(zone.LowMw)) & Vector.LessThan(output, Lane.All(zone.HighMw));
            }
        }

        return Vector.ConvertToDouble(count);
    }

    /// <summary>The sum of squares of the MW by which units pass their ramps from the interval before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double> SquaredRampExcess(ReadOnlySpan<Vector<double>> previousMw, ReadOnlySpan<Vector<double>> outputMw)
    {
        var sum = Vector<double>.Zero;
        for (var i = 0; i < outputMw.Length; i++)
        {
            if (problem.IsRamped(interval, i))
            {
                var changeMw = outputMw[i] - previousMw[i];
                var excessMw = changeMw - Lane.Clamp(changeMw, Lane.All(-problem.Units[i].FallMw), Lane.All(problem.Units[i].RiseMw));
                sum += excessMw * excessMw;
            }
        }

        return sum;
    }
}
