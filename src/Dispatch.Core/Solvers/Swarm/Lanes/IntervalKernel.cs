using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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
    private readonly (int Unit, MwRange Zone)[] zones;

    public IntervalKernel(DispatchProblem problem, int interval, ReadOnlySpan<MwRange> bounds, BalanceArea[] areas, LossKernel? losses)
    {
        this.problem = problem;
        this.interval = interval;
        Areas = areas;
        Losses = losses;
        quadratics = new (double, double)[problem.Units.Length];
        List<int> withOtherCurves = [];
        List<(int, MwRange)> zonesInReach = [];
        for (var i = 0; i < quadratics.Length; i++)
        {
            var state = problem.States[interval][i];
            Work += state.Cost.Length + problem.Units[i].Zones.Length + (losses is null ? 0 : quadratics.Length / 8);
            if (state.Cost is [{ HasRipple: false } curve])
            {
                quadratics[i] = (curve.Quadratic, curve.Linear);
                quadraticsConstant += curve.Constant;
            }
            else
            {
                withOtherCurves.Add(i);
            }

            foreach (var zone in problem.Units[i].Zones)
            {
                if (state.Online && zone.HighMw > bounds[i].LowMw && zone.LowMw < bounds[i].HighMw)
                {
                    zonesInReach.Add((i, zone));
                }
            }
        }

        unitsWithOtherCurves = [.. withOtherCurves];
        zones = [.. zonesInReach];
    }

    /// <summary>Roughly how many vectors the scoring of one block handles.</summary>
    public long Work { get; } = 1;

    public BalanceArea[] Areas { get; }

    public LossKernel? Losses { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public Vector512<double> CostPerHour(ReadOnlySpan<Vector512<double>> outputMw)
    {
        var cost = Lane.All(quadraticsConstant);
        var curves = quadratics;
        outputMw = outputMw[..curves.Length];
        for (var i = 0; i < curves.Length; i++)
        {
            cost += (outputMw[i] * Lane.All(curves[i].Quadratic) + Lane.All(curves[i].Linear)) * outputMw[i];
        }

        return unitsWithOtherCurves.Length == 0 ? cost : WithOtherCurves(cost, outputMw);
    }

    /// <summary>Generation less losses less demand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double> MismatchMw(BalanceArea area, ReadOnlySpan<Vector512<double>> outputMw)
    {
        var mismatchMw = area.Losses is null ? Lane.All(-area.DemandMw) : Lane.All(-area.DemandMw) - Losses!.LossesMw(outputMw);
        var generationMw = Vector512<double>.Zero;
        foreach (var i in area.Units)
        {
            generationMw += outputMw[i];
        }

        return generationMw + mismatchMw;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public Vector512<double> UnitsInsideZones(ReadOnlySpan<Vector512<double>> outputMw)
    {
        var count = Vector512<double>.Zero;
        foreach (ref readonly var entry in zones.AsSpan())
        {
            var output = outputMw[entry.Unit];
            var from = Lane.All(entry.Zone.LowMw);
            var to = Lane.All(entry.Zone.HighMw);
            var isInside = Vector512.GreaterThan(output, from) & Vector512.LessThan(output, to);
            count += Lane.Where(isInside, Lane.All(1));
        }

        return count;
    }

    /// <summary>The sum of squares of the MW by which units pass their ramps from the interval before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double> SquaredRampExcess(ReadOnlySpan<Vector512<double>> previousMw, ReadOnlySpan<Vector512<double>> outputMw)
    {
        var sum = Vector512<double>.Zero;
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

    /// <summary>A loop with calls keeps its sum in memory, so it is kept apart from that over the quadratics.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private Vector512<double> WithOtherCurves(Vector512<double> cost, ReadOnlySpan<Vector512<double>> outputMw)
    {
        foreach (var i in unitsWithOtherCurves)
        {
            cost += CostKernel.CostPerHour(problem.States[interval][i].Cost, outputMw[i]);
        }

        return cost;
    }
}
