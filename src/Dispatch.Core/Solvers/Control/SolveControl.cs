using System.Diagnostics;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;

namespace Dispatch.Core.Solvers.Control;

/// <summary>A running solver's link to its job: when to stop, and where to leave its progress. Safe to use from any thread.</summary>
internal sealed class SolveControl(TimeSpan timeLimit, CancellationToken cancellation)
{
    private readonly long startTimestamp = Stopwatch.GetTimestamp();
    private readonly Lock gate = new();
    private long cancelSeenTimestamp;
    private SolveState state = new(null, null, null, 0);

    public TimeSpan TimeLimit => timeLimit;

    /// <summary>How long past the limit a first schedule is still worth waiting for.</summary>
    public TimeSpan Overtime { get; init; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(startTimestamp);

    public TimeSpan Remaining => timeLimit - Elapsed;

    /// <summary>Cheap enough to ask every few microseconds. A solver returns within 100 ms of its turning true.</summary>
    public bool ShouldStop => (cancellation.IsCancellationRequested && HasWaitedOutCancel()) || Elapsed >= timeLimit;

    /// <summary>Why <see cref="ShouldStop"/> is true.</summary>
    public StopReason Interruption => cancellation.IsCancellationRequested ? StopReason.Cancel : StopReason.TimeLimit;

    public SolveState State => Volatile.Read(ref state);

    /// <summary>How long it goes on once it has seen a cancel.</summary>
    private TimeSpan AfterCancel { get; init; }

    private SolveControl? Whole { get; init; }

    /// <summary>A control for a sub-problem: it stops with this one or after its share of time, and keeps its progress to itself.</summary>
    public SolveControl ForSubproblem(TimeSpan? share = null) => new(share < Remaining ? share.Value : Remaining, cancellation);

    /// <summary>A control for one stage of work on the same problem: it stops likewise, and passes its schedules and bounds on.</summary>
    public SolveControl ForStage(TimeSpan share) => new(share < Remaining ? share : Remaining, cancellation) { Whole = this };

    /// <summary>A control for work on a first schedule, which may use the overtime. It passes its schedules and bounds on.</summary>
    public SolveControl Lenient(TimeSpan afterCancel) =>
        new(Remaining + Overtime, cancellation) { Whole = this, AfterCancel = afterCancel };

    /// <summary>Keeps a feasible schedule if it is the best so far. The caller must not change its arrays afterwards.</summary>
    public void ReportSchedule(Schedule schedule, double objective)
    {
        Whole?.ReportSchedule(schedule, objective);
        lock (gate)
        {
            if (!(state.Objective <= objective))
            {
                state = state with { Schedule = schedule, Objective = objective };
            }
        }
    }

    /// <summary>Keeps a proven bound on the whole problem if it is the highest so far.</summary>
    public void ReportBound(double lowerBound)
    {
        Whole?.ReportBound(lowerBound);
        lock (gate)
        {
            if (double.IsFinite(lowerBound) && !(state.LowerBound >= lowerBound))
            {
                state = state with { LowerBound = lowerBound };
            }
        }
    }

    /// <summary>For a method that knows how much of its work is done. Otherwise progress is the share of the time limit used.</summary>
    public void ReportFraction(double fraction)
    {
        lock (gate)
        {
            state = state with { Fraction = Math.Max(state.Fraction, fraction) };
        }
    }

    private bool HasWaitedOutCancel()
    {
        Interlocked.CompareExchange(ref cancelSeenTimestamp, Stopwatch.GetTimestamp(), 0);
        return Stopwatch.GetElapsedTime(cancelSeenTimestamp) >= AfterCancel;
    }
}

internal sealed record SolveState(Schedule? Schedule, double? Objective, double? LowerBound, double Fraction);
