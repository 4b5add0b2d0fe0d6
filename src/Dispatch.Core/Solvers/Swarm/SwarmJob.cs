using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Swarm.Motion;
using Dispatch.Core.Solvers.Swarm.Space;
using MathNet.Numerics.Statistics;

namespace Dispatch.Core.Solvers.Swarm;

/// <summary>A job's runs: what they share, and what they have found. Ties go to the earlier run, so the order of threads decides nothing.</summary>
internal sealed class SwarmJob(SearchSpace space, SwarmParameters parameters, long seed, SolveControl control)
{
    private const int ConvergencePoints = 1000;

    private readonly Lock gate = new();
    private readonly SwarmRun?[] runs = new SwarmRun?[parameters.Runs];
    private (double Cost, int Run) cheapest = (double.PositiveInfinity, 0);
    private (double Fitness, int Run) fittest = (double.PositiveInfinity, 0);
    private double[] convergence = [];
    private TimeSpan timeInRuns;
    private int runsTaken;
    private long iterationsDone;

    public SearchSpace Space => space;

    public SwarmParameters Parameters => parameters;

    public long Seed => seed;

    public SolveControl Control => control;

    public Mover Mover { get; } = Variants.MoverFor(parameters);

    public Axis[] Axes { get; } = Array.ConvertAll(space.Bounds, bounds => Axis.Of(bounds, parameters));

    public int ConvergenceStride { get; } = (parameters.Iterations + ConvergencePoints - 1) / ConvergencePoints;

    /// <summary>The cheapest feasible schedule of any run.</summary>
    public Schedule? Schedule { get; private set; }

    public bool IsComplete => iterationsDone == (long)parameters.Runs * parameters.Iterations;

    /// <summary>Flies every run, on this thread and on others of its own, which leaves the thread pool to the service.</summary>
    public void Fly(int threads)
    {
        // Each thread holds a swarm, so large swarms get fewer threads.
        var affordable = 4L * Limits.SwarmPositions / ((parameters.Particles + Lanes.Lane.Count) * (long)Math.Max(1, Axes.Length));
        var helpers = new Task[Math.Max(1, Math.Min(Math.Min(threads, parameters.Runs), affordable)) - 1];
        for (var k = 0; k < helpers.Length; k++)
        {
            helpers[k] = Task.Factory.StartNew(FlyRuns, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }

        try
        {
            FlyRuns();
        }
        finally
        {
            Task.WaitAll(helpers);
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
                (cheapest, Schedule) = ((cost, run), space.ToSchedule(position));
                control.ReportSchedule(Schedule, cost);
            }
        }
    }

    public void Record(int run, SwarmRun result, ReadOnlySpan<double> fitnessByIteration, TimeSpan duration)
    {
        lock (gate)
        {
            runs[run] = result;
            timeInRuns += duration;
            if ((result.Fitness, run).CompareTo(fittest) < 0)
            {
                (fittest, convergence) = ((result.Fitness, run), fitnessByIteration.ToArray());
            }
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
            Convergence = convergence,
            ConvergenceStride = ConvergenceStride,
        };
    }

    private void FlyRuns()
    {
        var swarm = new ParticleSwarm(this);
        for (int run; !control.ShouldStop && (run = Interlocked.Increment(ref runsTaken) - 1) < parameters.Runs;)
        {
            swarm.Fly(run);
        }
    }
}
