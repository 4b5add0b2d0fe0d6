using Dispatch.Core.Grid;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Swarm.Lanes;
using Dispatch.Core.Solvers.Swarm.Motion;
using Dispatch.Core.Solvers.Swarm.Repair;
using Dispatch.Core.Solvers.Swarm.Space;
using MathNet.Numerics.Statistics;

namespace Dispatch.Core.Solvers.Swarm;

/// <summary>
/// A job's runs: what they share, and what they have found. Ties go to the earlier run, so the order of threads decides nothing.
/// </summary>
internal sealed class SwarmJob(SearchSpace space, SwarmParameters parameters, long seed, double[]? anchor, SolveControl control)
{
    private const int ConvergencePoints = 1000;

    /// <summary>Each thread holds a swarm of its own. A job takes no more threads than fit in this many numbers, about 500 MB.</summary>
    private const long NumbersPerJob = 64_000_000;

    private readonly Lock gate = new();
    private readonly SwarmRun?[] runs = new SwarmRun?[parameters.Runs];
    private readonly List<double> convergence = [];
    private (double Cost, int Run) cheapest = (double.PositiveInfinity, 0);
    private (double Fitness, int Run) fittest = (double.PositiveInfinity, 0);
    private TimeSpan timeInRuns;
    private int runsTaken;
    private int runsCompleted;
    private long iterationsDone;

    public SearchSpace Space => space;

    public SwarmParameters Parameters => parameters;

    public long Seed => seed;

    /// <summary>A feasible position for the repair to fall back on, if one is known. No particle is drawn towards it.</summary>
    public double[]? Anchor => anchor;

    public SolveControl Control => control;

    public Mover Mover { get; } = Variants.MoverFor(parameters);

    public Axis[] Axes { get; } = Array.ConvertAll(space.Bounds, bounds => Axis.Of(bounds, parameters));

    public int ConvergenceStride { get; } = (parameters.Iterations + ConvergencePoints - 1) / ConvergencePoints;

    /// <summary>The cheapest feasible schedule of any run.</summary>
    public Schedule? Schedule { get; private set; }

    public bool IsComplete => runsCompleted == parameters.Runs;

    public int ThreadsToUse(int allowed) => (int)Math.Clamp(NumbersPerJob / NumbersPerThread(), 1, Math.Min(allowed, parameters.Runs));

    /// <summary>Flies one run after another, until other threads have taken the rest.</summary>
    /// <param name="grid">This thread's own; null without a network.</param>
    public void FlyRuns(PowerGrid? grid)
    {
        ParticleSwarm? swarm = null;
        for (int run; !control.ShouldStop && (run = Interlocked.Increment(ref runsTaken) - 1) < parameters.Runs;)
        {
            (swarm ??= new ParticleSwarm(this, grid)).Fly(run);
        }
    }

    public void CountIterations(int iterations) =>
        control.ReportFraction((double)Interlocked.Add(ref iterationsDone, iterations) / parameters.Runs / parameters.Iterations);

    /// <summary>Keeps a copy of a feasible position if it is the cheapest yet.</summary>
    public void OfferSchedule(int run, double[] position, double cost)
    {
        lock (gate)
        {
            if ((cost, run).CompareTo(cheapest) < 0)
            {
                cheapest = (cost, run);
                Schedule = space.ToSchedule(position);
                control.ReportSchedule(Schedule, cost);
            }
        }
    }

    /// <summary>Notes how a run stands, in place of what it last reported.</summary>
    public void Record(int run, SwarmRun result, ReadOnlySpan<double> fitnessByIteration)
    {
        lock (gate)
        {
            runs[run] = result;
            if ((result.Fitness, run).CompareTo(fittest) <= 0)
            {
                fittest = (result.Fitness, run);
                convergence.Clear();
                convergence.AddRange(fitnessByIteration);
            }
        }
    }

    public void EndRun(TimeSpan duration, bool isComplete)
    {
        lock (gate)
        {
            timeInRuns += duration;
            runsCompleted += isComplete ? 1 : 0;
        }
    }

    /// <summary>Of the runs that got as far as scoring a particle; null if none did.</summary>
    public SwarmReport? Report()
    {
        SwarmRun[] flown = [.. runs.OfType<SwarmRun>()];
        var costs = Array.ConvertAll(flown, run => run.Cost);
        return flown.Length == 0 ? null : new SwarmReport
        {
            Variant = parameters.Variant,
            Runs = flown,
            MinCost = ArrayStatistics.Minimum(costs),
            MeanCost = ArrayStatistics.Mean(costs),
            StdDevCost = flown.Length > 1 ? ArrayStatistics.StandardDeviation(costs) : 0,
            MaxCost = ArrayStatistics.Maximum(costs),
            FeasibleRuns = flown.Count(run => run.Feasible),
            MeanRunMs = timeInRuns.TotalMilliseconds / flown.Length,
            Convergence = [.. convergence],
            ConvergenceStride = ConvergenceStride,
        };
    }

    private long NumbersPerThread()
    {
        const int ArraysOfParticles = 3, ArraysOfRows = 4;
        var swarm = (ArraysOfParticles * Lane.BlocksFor(parameters.Particles) * Lane.Count + 2L) * Axes.Length;
        var rows = Math.Min(FlowRepair.MostRows(space.UnitCount), 1 + 2 * space.Problem.Scenario.Lines.Count);
        return 1 + swarm + ArraysOfRows * rows * space.UnitCount + LineMonitor.MostNumbersHeld(space.Problem);
    }
}
