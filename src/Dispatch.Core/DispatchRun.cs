using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Reporting;
using Dispatch.Core.Solvers;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core;

/// <summary>One solve of a scenario. One thread calls <see cref="Solve"/>, and any others may watch.</summary>
/// <param name="timeAllowed">Shortens the request's time limit, as a deadline does.</param>
public sealed class DispatchRun(Scenario scenario, TimeSpan? timeAllowed = null)
{
    private const double CheckSecondsPerRow = 0.5e-6, UnnoticedSeconds = 0.05;

    private readonly SolverSettings settings = SolverSettings.For(scenario.Request);
    private readonly List<(DispatchResult Result, Solution Solution)> attempts = [];
    private volatile Started? started;
    private volatile Snapshot? lastSnapshot;

    /// <summary>How far a long horizon may pass the request's time limit for the sake of its first schedule.</summary>
    public static TimeSpan Lateness { get; } = TimeSpan.FromSeconds(0.4);

    /// <summary>
    /// How long a long horizon may go on while it has no schedule, where the time allowed holds back more than a deadline needs.
    /// </summary>
    public TimeSpan? TimeForFirstSchedule { get; init; }

    public JobProgress Progress
    {
        get
        {
            if (started is not var (problem, control))
            {
                return new JobProgress(0, null, null);
            }

            var state = control.State;
            var timeShare = control.TimeLimit > TimeSpan.Zero ? control.Elapsed / control.TimeLimit : 1;
            var lowerBound = problem.Unconfirmed(state.LowerBound > state.Objective ? state.Objective : state.LowerBound);
            return new JobProgress(Math.Min(1, Math.Max(state.Fraction, timeShare)), state.Objective, lowerBound);
        }
    }

    /// <summary>The request with its method's defaults and its seed filled in, so that it can be repeated.</summary>
    public static JobRequest WithDefaults(JobRequest request)
    {
        var settings = SolverSettings.For(request);
        var options = (request.Solver ?? new SolverOptions()) with
        {
            Method = settings.Method,
            Seed = settings.Seed,
            TimeLimitSeconds = settings.TimeLimitSeconds,
            RelativeGap = settings.RelativeGap,
        };
        return request with { Solver = settings.Method == SolverMethod.Pso ? SwarmParameters.WithDefaults(options) : options };
    }

    /// <summary>Blocks until there is a checked answer. A cancellation is no error: the result holds the best schedule found.</summary>
    /// <exception cref="SolverFaultException">The solver's answer did not stand up to the checker.</exception>
    public DispatchResult Solve(CancellationToken cancellation = default)
    {
        var timeLimit = TimeSpan.FromSeconds(settings.TimeLimitSeconds);
        var allowed = timeAllowed < timeLimit ? timeAllowed.Value : timeLimit;
        var forSolver = allowed - TimeForCheck(allowed);
        var forFirstSchedule = TimeForFirstSchedule ?? (timeAllowed is null ? timeLimit + Lateness : forSolver);
        var overtime = forFirstSchedule > forSolver ? forFirstSchedule - forSolver : TimeSpan.Zero;
        var control = new SolveControl(forSolver, cancellation) { Overtime = overtime };
        var result = UnlessStopped(control, () =>
        {
            var problem = new DispatchProblem(scenario, control);
            started = new Started(problem, control);
            return SolveAndCheck(problem, problem, control);
        }).Result;
        if (started?.Problem is { } asked)
        {
            result = NearMissRetry.Improve(result, asked, marginMw => UnlessStopped(control, () =>
            {
                var own = control.ForSubproblem();
                return SolveAndCheck(new DispatchProblem(scenario, own, marginMw), asked, own);
            }));
        }

        return result with { SolveMs = control.Elapsed.TotalMilliseconds, Seed = settings.Seed };
    }

    /// <summary>The best schedule that the running solver has reported, checked like any other; null before there is one.</summary>
    public DispatchResult? BestSoFar()
    {
        if (started is not { Control.State: { Schedule: not null } state } running)
        {
            return null;
        }

        if (lastSnapshot is not { } snapshot || !ReferenceEquals(snapshot.Schedule, state.Schedule) || snapshot.Bound != state.LowerBound)
        {
            var bound = running.Problem.Unconfirmed(state.LowerBound);
            var solution = new Solution { StoppedBy = StopReason.TimeLimit, Schedule = state.Schedule, LowerBound = bound };
            lastSnapshot = snapshot =
                new Snapshot(state.Schedule, state.LowerBound, NearMissRetry.Check(running.Problem, settings, solution));
        }

        var solveMs = running.Control.Elapsed.TotalMilliseconds;
        return snapshot.Result with { Final = false, StoppedBy = null, SolveMs = solveMs, Seed = settings.Seed };
    }

    /// <summary>The solver's claims behind a result of <see cref="Solve"/> that has a schedule.</summary>
    internal Solution SolutionOf(DispatchResult result) =>
        attempts.Single(attempt => ReferenceEquals(attempt.Result.Intervals, result.Intervals)).Solution;

    /// <summary>A large schedule takes a while to check and write out, so the solver stops that much earlier, up to a point.</summary>
    private TimeSpan TimeForCheck(TimeSpan timeLimit)
    {
        var rows = (double)scenario.IntervalCount * (scenario.Units.Count + scenario.BusCount + scenario.Lines.Count);
        return TimeSpan.FromSeconds(Math.Clamp(rows * CheckSecondsPerRow - UnnoticedSeconds, 0, Math.Max(0, timeLimit.TotalSeconds / 2)));
    }

    /// <summary>A stop while the problem is being laid out leaves no schedule.</summary>
    private Attempt UnlessStopped(SolveControl control, Func<Attempt> attempt)
    {
        try
        {
            return attempt();
        }
        catch (OperationCanceledException)
        {
            return new Attempt(ResultBuilder.WithoutSchedule(scenario, new Solution { StoppedBy = control.Interruption }), 0);
        }
    }

    /// <param name="asked">The problem as the request has it, against which the result is explained.</param>
    private Attempt SolveAndCheck(DispatchProblem problem, DispatchProblem asked, SolveControl control)
    {
        var solution = SolverCatalog.Solve(problem, settings, control);
        var reported = control.State;
        var bound = solution.LowerBound ?? reported.LowerBound;
        solution = solution with
        {
            Schedule = solution.Schedule ?? reported.Schedule,
            LowerBound = solution.StoppedBy is StopReason.TimeLimit or StopReason.Cancel ? problem.Unconfirmed(bound) : bound,
        };
        var result = NearMissRetry.Check(asked, settings, solution);
        attempts.Add((result, solution));
        return new Attempt(result, solution.BoundSensitivity);
    }

    private sealed record Started(DispatchProblem Problem, SolveControl Control);

    private sealed record Snapshot(Schedule Schedule, double? Bound, DispatchResult Result);
}
