using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Dispatch.Core.Grid;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Swarm.Motion;
using Dispatch.Core.Solvers.Swarm.Repair;
using Dispatch.Core.Solvers.Swarm.Space;

namespace Dispatch.Core.Solvers.Swarm;

/// <summary>Coelho and Lee's particle swarm, with a global best. One thread flies it, run after run.</summary>
internal sealed class ParticleSwarm
{
    /// <summary>
    /// A long run hands in its best position after about this many outputs and flows have been scored. Counting work, not time, keeps the
    /// schedules that it hands in the same on every machine.
    /// </summary>
    private const long WorkBetweenCheckpoints = 1_000_000;

    /// <summary>How long an interrupted run may take to hand in its best. Past that, its last checkpoint stands.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(25);

    private readonly SwarmJob job;
    private readonly SearchSpace space;
    private readonly StopCheck stop;
    private readonly StopCheck stopAfterGrace;
    private readonly Particles particles;
    private readonly Fitness fitness;
    private readonly ScheduleRepair finalRepair;
    private readonly PositionAudit audit;
    private readonly double[] repaired;
    private readonly List<double> convergence;
    private readonly int checkpointStride;
    private TimeSpan? stopSeenAt;

    /// <param name="grid">Null without a network. No other thread may use it.</param>
    public ParticleSwarm(SwarmJob job, PowerGrid? grid)
    {
        this.job = job;
        space = job.Space;
        var parameters = job.Parameters;
        var control = job.Control;
        var scenario = space.Problem.Scenario;
        var lines = LineMonitor.Of(space.Problem, grid);
        stop = new StopCheck(() => control.ShouldStop);
        stopAfterGrace = new StopCheck(() => control.ShouldStop && control.Elapsed - (stopSeenAt ??= control.Elapsed) > Grace);
        particles = new Particles(job.Axes, parameters);
        fitness = new Fitness(space, parameters, job.Anchor, lines, stop);
        finalRepair = new ScheduleRepair(space, lines, stopAfterGrace);
        audit = new PositionAudit(space, lines, stopAfterGrace);
        repaired = new double[job.Axes.Length];
        convergence = new List<double>(parameters.Iterations / job.ConvergenceStride + 1);
        var workPerIteration = (long)parameters.Particles * space.Intervals.Length * (space.UnitCount + 10L * scenario.Lines.Count);
        checkpointStride = (int)(WorkBetweenCheckpoints / Math.Max(1, workPerIteration)) + 1;
    }

    public void Fly(int run)
    {
        var start = Stopwatch.GetTimestamp();
        particles.Reset(job.Seed, run);
        convergence.Clear();
        var iterations = Iterate(run);
        job.CountIterations(iterations % checkpointStride);
        if (double.IsFinite(particles.SwarmBestFitness))
        {
            if (iterations % job.ConvergenceStride != 0 || stop.IsStopped)
            {
                convergence.Add(BestFitness());
            }

            HandIn(run, RepairEffort.Thorough);
        }

        job.EndRun(Stopwatch.GetElapsedTime(start), isComplete: !stop.IsStopped && !stopAfterGrace.IsStopped);
    }

    /// <returns>The iterations completed.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Iterate(int run)
    {
        var iteration = 0;
        Step(iteration);
        while (iteration < job.Parameters.Iterations && !stop.IsStopped && Step(iteration + 1))
        {
            iteration++;
            if (iteration % job.ConvergenceStride == 0)
            {
                convergence.Add(BestFitness());
            }

            if (iteration % checkpointStride == 0)
            {
                HandIn(run, RepairEffort.Searching);
                job.CountIterations(checkpointStride);
            }
        }

        return iteration;
    }

    /// <summary>Moves and scores every particle; iteration 0 scatters them instead. False if it was told to stop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Step(int iteration)
    {
        var inertia = job.Parameters.InertiaAt(iteration);
        var units = space.UnitCount;
        for (var block = 0; block < particles.Blocks && !stop.IsStopped; block++)
        {
            for (var t = 0; t < space.Intervals.Length && !stop.IsDueAfter(space.WorkPerInterval); t++)
            {
                if (iteration == 0)
                {
                    particles.Scatter(block, t * units, (t + 1) * units);
                }
                else
                {
                    job.Mover.Move(particles, block, t * units, (t + 1) * units, inertia);
                }
            }

            var score = stop.IsStopped ? default : fitness.Score(particles, block);
            if (!stop.IsStopped)
            {
                particles.Remember(block, score);
            }
        }

        particles.ElectBest();
        return !stop.IsStopped;
    }

    /// <summary>Reports the swarm's best position as it is, and offers it as a schedule, repaired if it is not yet feasible.</summary>
    private void HandIn(int run, RepairEffort effort)
    {
        var best = particles.SwarmBest;
        var isRepaired = fitness.IsOfRepaired(particles.SwarmBestFitness);
        var cost = audit.Cost(best);
        var mismatchMw = audit.WorstMismatchMw(best);
        var isFeasible = isRepaired || (Math.Abs(mismatchMw) <= Tolerance.AtLimit && audit.MeetsInequalities(best));
        if (stopAfterGrace.IsStopped)
        {
            return;
        }

        job.Record(run, new SwarmRun(cost, BestFitness(), mismatchMw, isFeasible), CollectionsMarshal.AsSpan(convergence));
        if (isRepaired)
        {
            job.OfferSchedule(run, best, cost);
            return;
        }

        best.CopyTo(repaired, 0);
        if (finalRepair.Repair(repaired, effort, job.Anchor) && audit.Cost(repaired) is var repairedCost && !stopAfterGrace.IsStopped)
        {
            job.OfferSchedule(run, repaired, repairedCost);
        }
    }

    private double BestFitness() => particles.SwarmBestFitness * space.Problem.IntervalHours;
}
