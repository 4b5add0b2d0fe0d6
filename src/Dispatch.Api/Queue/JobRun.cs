using Dispatch.Api.Http;
using Dispatch.Api.Jobs;
using Dispatch.Api.Monitoring;
using Dispatch.Api.Results;
using Dispatch.Api.Storage;
using Dispatch.Core;
using Dispatch.Core.Model.Results;

namespace Dispatch.Api.Queue;

/// <summary>Attends a claimed job until it is disposed: renews the lease, stores progress, and does what clients have asked.</summary>
internal sealed class JobRun : IAsyncDisposable
{
    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromMilliseconds(200);

    private readonly JobRow job;
    private readonly RunStore runs;
    private readonly JobSignals signals;
    private readonly ILogger logger;
    private readonly CancellationTokenSource stopSolver;
    private readonly CancellationTokenSource stopAttending = new();
    private readonly Task attending;
    private Task drafting = Task.CompletedTask;
    private volatile DispatchRun? dispatch;
    private volatile bool isCanceledByClient;

    public JobRun(JobRow job, RunStore runs, JobSignals signals, ILogger logger, CancellationToken shutdown)
    {
        (this.job, this.runs, this.signals, this.logger) = (job, runs, signals, logger);
        stopSolver = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        attending = AttendAsync(stopAttending.Token);
    }

    public bool IsCanceledByClient => isCanceledByClient;

    /// <summary>At a cancel, at shutdown, and where the job has changed hands.</summary>
    public CancellationToken Stopping => stopSolver.Token;

    public DispatchResult Solve(DispatchRun run)
    {
        dispatch = run;
        var result = run.Solve(stopSolver.Token);
        return result with { Warnings = [.. job.ReadingWarnings(), .. result.Warnings] };
    }

    public async ValueTask DisposeAsync()
    {
        await stopAttending.CancelAsync();
        await attending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await drafting;
        stopAttending.Dispose();
        stopSolver.Dispose();
    }

    private async Task AttendAsync(CancellationToken done)
    {
        using var watch = signals.Watch(job.Id);
        while (true)
        {
            await watch.NextAsync(HeartbeatInterval, done);
            await GuardAsync(HeartbeatAsync);
        }
    }

    private async Task HeartbeatAsync()
    {
        var wishes = await runs.HeartbeatAsync(job, dispatch?.Progress ?? new JobProgress(0, null, null));
        if (wishes is null or { CancelWanted: true })
        {
            isCanceledByClient = wishes is not null;
            await stopSolver.CancelAsync();
        }
        else if (wishes.DraftWanted && drafting.IsCompleted)
        {
            // Checking a large schedule takes seconds, which must hold up neither the lease nor a cancel.
            drafting = GuardAsync(SaveDraftAsync);
        }
    }

    private async Task SaveDraftAsync()
    {
        var draft = await HeavyWork.OnOwnThread(() => dispatch?.BestSoFar() is { } best ? StoredResult.Pack(best) : null);
        await runs.SaveDraftAsync(job, draft);
        signals.Publish(job.Id);
    }

    /// <summary>The solver carries on through a failure here, and the next heartbeat tries again.</summary>
    private async Task GuardAsync(Func<Task> step)
    {
        try
        {
            await step();
        }
        catch (Exception exception)
        {
            if (!Database.IsOutage(exception))
            {
                logger.Fault(exception);
            }
        }
    }
}
