using Dispatch.Core;

namespace Dispatch.Api.Queue;

/// <summary>How long a job's solve may take, so that the job itself ends by its time limit and its deadline.</summary>
internal static class SolveTime
{
    /// <summary>Time before a deadline for the solver to stop, and for a small answer to be checked and stored.</summary>
    private static readonly TimeSpan DeadlineMargin = TimeSpan.FromMilliseconds(300);

    /// <summary>A job may pass its time limit by this much, so that one of ordinary size has all of it for its solve.</summary>
    private static readonly TimeSpan Unnoticed = TimeSpan.FromMilliseconds(200);

    /// <summary>From 1.1 to 1.8 was measured, on PostgreSQL.</summary>
    private static readonly TimeSpan StoringPerRow = TimeSpan.FromMicroseconds(1.5);

    /// <param name="loading">What reading the stored request took.</param>
    /// <param name="resultRows">Those that a schedule would have.</param>
    public static TimeSpan Allowed(TimeSpan timeLimit, TimeSpan? untilDeadline, TimeSpan loading, long resultRows)
    {
        var storing = StoringPerRow * resultRows;
        var byLimit = Shortened(timeLimit, loading + storing - Unnoticed);
        return untilDeadline is { } left && Shortened(left, DeadlineMargin + storing) is var byDeadline && byDeadline < byLimit
            ? byDeadline
            : byLimit;
    }

    /// <summary>A schedule that is stored after the time limit is worth more than none. One after the deadline is not.</summary>
    /// <returns>Null where the deadline leaves no time beyond what is <see cref="Allowed"/>.</returns>
    public static TimeSpan? ForFirstSchedule(TimeSpan timeLimit, TimeSpan? untilDeadline, TimeSpan loading, long resultRows)
    {
        var time = Shortened(timeLimit, loading) + DispatchRun.Lateness;

        // Checking takes no longer than storing.
        return untilDeadline < time + DeadlineMargin + (2 * resultRows * StoringPerRow) ? null : time;
    }

    /// <summary>By half at most, or a short time would leave nothing to store.</summary>
    private static TimeSpan Shortened(TimeSpan time, TimeSpan by) => time - TimeSpan.FromTicks(Math.Clamp(by.Ticks, 0, time.Ticks / 2));
}
