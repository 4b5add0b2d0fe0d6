using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Swarm.Lanes;
using Dispatch.Core.Solvers.Swarm.Motion;
using Dispatch.Core.Solvers.Swarm.Repair;
using Dispatch.Core.Solvers.Swarm.Space;

namespace Dispatch.Core.Solvers.Swarm;

/// <summary>Scores particles, in money per hour summed over intervals. With repair it first makes them feasible. For one thread.</summary>
/// <param name="anchor">A feasible position, if one is known.</param>
internal sealed class Fitness(SearchSpace space, SwarmParameters parameters, double[]? anchor, LineMonitor? lines, StopCheck stop)
{
    private readonly MeritRepair? quickRepair = parameters.ConstraintHandling == ConstraintHandling.Repair ? new(space, stop) : null;
    private readonly ScheduleRepair fullRepair = new(space, lines, stop);
    private readonly double[] position = new double[space.Bounds.Length];

    /// <summary>Whether a score is that of a repaired position, which is then known to be feasible.</summary>
    public bool IsOfRepaired(double fitness) => quickRepair is not null && fitness < space.CostCeiling;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Score(Particles particles, int block) => quickRepair is null
        ? Penalised(particles.Positions[block], particles.ParticlesIn(block), costWeight: 1)
        : Repaired(particles, block, quickRepair);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector512<double> Repaired(Particles particles, int block, MeritRepair repair)
    {
        var positions = particles.Positions[block];
        var count = particles.ParticlesIn(block);
        var quicklyRepaired = Lane.Bits(repair.Repair(positions));
        var hasFailed = Vector512<long>.Zero;
        for (var lane = 0; lane < count && !stop.IsStopped; lane++)
        {
            var needsMore = lines is not null || (quicklyRepaired & (1u << lane)) == 0;
            if (needsMore && !RepairInFull(particles, positions, lane))
            {
                hasFailed = hasFailed.WithElement(lane, -1);
            }
        }

        // What cannot be repaired ranks below all that can, by its violations alone, which leads the swarm towards feasible ground.
        return hasFailed == Vector512<long>.Zero
            ? Cost(positions)
            : Lane.Select(
                hasFailed.AsDouble(), Lane.All(space.CostCeiling) + Penalised(positions, count, costWeight: 0), Cost(positions));
    }

    private bool RepairInFull(Particles particles, Span<Vector512<double>> positions, int lane)
    {
        var hasLeader = IsOfRepaired(particles.SwarmBestFitness);
        Lane.Read(positions, lane, position);
        var isRepaired = fullRepair.Repair(
            position, hasLeader ? RepairEffort.Light : RepairEffort.Searching, guide: hasLeader ? particles.SwarmBest : anchor);
        Lane.Write(position, positions, lane);
        return isRepaired;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector512<double> Cost(ReadOnlySpan<Vector512<double>> positions)
    {
        var cost = Vector512<double>.Zero;
        for (var t = 0; t < space.Intervals.Length && !stop.IsDueAfter(space.WorkPerInterval); t++)
        {
            cost += space.Intervals[t].CostPerHour(positions[space.Slice(t)]);
        }

        return cost;
    }

    /// <summary>The paper's eq. 23. Ramps between intervals and line limits are charged as the balance is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector512<double> Penalised(ReadOnlySpan<Vector512<double>> positions, int particles, double costWeight)
    {
        var cost = Vector512<double>.Zero;
        var squaredMw = Vector512<double>.Zero;
        var insideZones = Vector512<double>.Zero;
        var kernels = space.Intervals;
        var units = space.UnitCount;
        for (var t = 0; t < kernels.Length && !stop.IsDueAfter(space.WorkPerInterval); t++)
        {
            var kernel = kernels[t];
            var outputMw = positions.Slice(t * units, units);
            foreach (var area in kernel.Areas)
            {
                var mismatchMw = kernel.MismatchMw(area, outputMw);
                squaredMw += mismatchMw * mismatchMw;
            }

            if (t > 0)
            {
                squaredMw += kernel.SquaredRampExcess(positions.Slice((t - 1) * units, units), outputMw);
            }

            if (lines is not null)
            {
                squaredMw += SquaredOverloads(lines, kernel.Areas, outputMw, particles);
            }

            cost += kernel.CostPerHour(outputMw);
            insideZones += kernel.UnitsInsideZones(outputMw);
        }

        return cost * costWeight + squaredMw * parameters.BalancePenalty + insideZones * parameters.ZonePenalty;
    }

    private Vector512<double> SquaredOverloads(
        LineMonitor monitor, BalanceArea[] areas, ReadOnlySpan<Vector512<double>> outputMw, int particles)
    {
        var sums = Vector512<double>.Zero;
        var particle = position.AsSpan(0, space.UnitCount);
        for (var lane = 0; lane < particles; lane++)
        {
            Lane.Read(outputMw, lane, particle);
            for (var a = 0; a < areas.Length && !stop.IsStopped; a++)
            {
                foreach (var overload in monitor.Overloads(areas[a], particle, stop))
                {
                    sums = sums.WithElement(lane, sums[lane] + overload.ExcessMw * overload.ExcessMw);
                }
            }
        }

        return sums;
    }
}
