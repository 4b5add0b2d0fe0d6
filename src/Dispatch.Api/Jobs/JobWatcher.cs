using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using Dispatch.Api.Queue;
using Dispatch.Api.Storage;

namespace Dispatch.Api.Jobs;

/// <summary>Follows a job's row, whichever node runs it. Signals make that prompt, and reading again on a timer makes it certain.</summary>
internal sealed class JobWatcher(JobStore jobs, JobSignals signals, TimeProvider clock, IHostApplicationLifetime lifetime)
{
    private static readonly TimeSpan RecheckInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DraftPatience = TimeSpan.FromSeconds(10);

    /// <summary>Proxies close a stream that stays silent.</summary>
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(15);

    /// <returns>The job once it has ended or meets the condition, or as it is when time runs out. Null if it does not exist.</returns>
    public async Task<JobRow?> WaitAsync(
        string tenant, string id, TimeSpan patience, CancellationToken cancellation, Func<JobRow, bool>? until = null)
    {
        var started = clock.GetTimestamp();
        using var watch = signals.Watch(id);
        while (true)
        {
            var job = await jobs.FindAsync(tenant, id);
            var left = patience - clock.GetElapsedTime(started);
            if (job is null || job.HasEnded || until?.Invoke(job) == true || left <= TimeSpan.Zero || IsStopping)
            {
                return job;
            }

            await watch.NextAsync(left < RecheckInterval ? left : RecheckInterval, cancellation);
        }
    }

    /// <summary>Asks a running job's worker to store its best schedule so far, and waits for that.</summary>
    public async Task AwaitDraftAsync(JobRow job, CancellationToken cancellation)
    {
        await jobs.WantDraftAsync(job);
        signals.Publish(job.Id);
        await WaitAsync(job.Tenant, job.Id, DraftPatience, cancellation, until: row => !row.DraftWanted);
    }

    /// <summary>A status event at first and at each change of status, with progress events between. It stops when the job ends.</summary>
    public async IAsyncEnumerable<SseItem<object>> EventsAsync(JobRow row, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var watch = signals.Watch(row.Id);
        Job? sent = null;
        var sentAt = 0L;
        while (!IsStopping && await RefreshAsync(row) is { } latest)
        {
            row = latest;
            var job = row.ToJob();
            if (job.Status != sent?.Status || job.Progress != sent.Progress || clock.GetElapsedTime(sentAt) > KeepAliveInterval)
            {
                yield return job.Status == sent?.Status ? new(job.Progress, "progress") : new(job, "status");
                (sent, sentAt) = (job, clock.GetTimestamp());
            }

            if (job.EndedAt is not null)
            {
                yield break;
            }

            await watch.NextAsync(job.Status == JobStatus.Running ? JobRun.HeartbeatInterval : RecheckInterval, cancellation);
        }
    }

    /// <summary>A stream outlasts an outage, since a browser that is answered 503 does not try again.</summary>
    private async Task<JobRow?> RefreshAsync(JobRow job)
    {
        try
        {
            return await jobs.FindAsync(job.Tenant, job.Id);
        }
        catch (Exception exception) when (Database.IsOutage(exception))
        {
            return job;
        }
    }

    private bool IsStopping => lifetime.ApplicationStopping.IsCancellationRequested;
}
