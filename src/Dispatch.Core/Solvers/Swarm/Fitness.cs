using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Swarm.Lanes;
using Dispatch.Core.Solvers.Swarm.Motion;
using Dispatch.Core.Solvers.Swarm.Repair;
using Dispatch.Core.Solvers.Swarm.Space;

namespace Dispatch.Core.Solvers.Swarm;

/// <summary>Scores particles, in money per hour summed over the intervals. With repair it first makes them feasible. For one thread.</summary>
internal sealed class Fitness(SearchSpace space, SwarmParameters parameters, LineMonitor? lines, StopCheck stop)
{
    private readonly MeritRepair? quickRepair = parameters.ConstraintHandling == ConstraintHandling.Repair ? new(space, stop) : null;
    private readonly ScheduleRepair fullRepair = new(space, lines, stop);
    private readonly double[] position = new double[space.Bounds.Length];

    /// <summary>Whether a score is that of a repaired position, which is then known to be feasible.</summary>
    public bool IsOfRepaired(double fitness) => quickRepair is not null && fitness < space.CostCeiling;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double> Score(Particles particles, int block)
    {
        var positions = particles.Positions[block];
        if (quickRepair is null)
        {
            return Cost(positions) + Penalty(positions, particles.ParticlesIn(block));
        }

        var isRepaired = quickRepair.Repair(positions);
        for (var lane = 0; lane < Lane.Count; lane++)
        {
            if (lines is not null || isRepaired[lane] == 0)
            {
                var isSpare = lane >= particles.ParticlesIn(block);
                isRepaired = isRepaired.WithElement(lane, isSpare || RepairInFull(particles, positions, lane) ? Vector512<double>.AllBitsSet[0] : 0);
            }
        }

        // What cannot be repaired ranks below all that can, by its violations alone, which leads the swarm towards feasible ground.
        return isRepaired.AsInt64() == Vector512<long>.AllBitsSet
            ? Cost(positions)
            : Vector512.ConditionalSelect(isRepaired, Cost(positions), Lane.All(space.CostCeiling) + Penalty(positions, particles.ParticlesIn(block)));
    }

    private bool RepairInFull(Particles particles, Span<Vector512<double>> positions, int lane)
    {
        var hasGuide = IsOfRepaired(particles.SwarmBestFitness);
        Lane.Read(positions, lane, position);
        var isRepaired = fullRepair.Repair(position, hasGuide ? RepairEffort.Light : RepairEffort.Searching);
        if (!isRepaired && hasGuide)
        {
            fullRepair.RepairTowards(position, particles.SwarmBest);
        }

        Lane.Write(position, positions, lane);
        return isRepaired || hasGuide;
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

    /// <summary>The penalties of the paper's eq. 23. Ramps between intervals and line limits are charged as the balance is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector512<double> Penalty(ReadOnlySpan<Vector512<double>> positions, int particles)
    {
        var (squaredMw, insideZones) = (Vector512<double>.Zero, Vector512<double>.Zero);
        for (var t = 0; t < space.Intervals.Length && !stop.IsDueAfter(space.WorkPerInterval); t++)
        {
            var kernel = space.Intervals[t];
            var outputMw = positions[space.Slice(t)];
            insideZones += kernel.UnitsInsideZones(outputMw);
            foreach (var area in kernel.Areas)
            {
                var mismatchMw = kernel.MismatchMw(area, outputMw);
                squaredMw += mismatchMw * mismatchMw;
            }

            if (t > 0)
            {
                squaredMw += kernel.SquaredRampExcess(positions[space.Slice(t - 1)], outputMw);
            }

            if (lines is not null)
            {
                squaredMw += SquaredOverloads(lines, kernel.Areas, outputMw, particles);
            }
        }

        return squaredMw * parameters.BalancePenalty + insideZones * parameters.ZonePenalty;
    }

    private Vector512<double> SquaredOverloads(LineMonitor monitor, BalanceArea[] areas, ReadOnlySpan<Vector512<double>> outputMw, int particles)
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
