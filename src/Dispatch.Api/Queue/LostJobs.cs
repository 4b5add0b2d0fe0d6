using Dispatch.Api.Monitoring;

namespace Dispatch.Api.Queue;

/// <summary>Queues again the jobs whose worker has fallen silent.</summary>
internal sealed class LostJobs(RunStore runs, WorkerSlots slots, JobQueue queue, TimeProvider clock, ILogger<LostJobs> logger)
{
    public static readonly TimeSpan LookInterval = TimeSpan.FromSeconds(1);

    /// <summary>An outage lets every lease lapse. Workers that are alive get this long afterwards to renew theirs.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    /// <summary>A longer time between two looks at the database counts as an outage.</summary>
    private static readonly TimeSpan LongestGap = 3 * LookInterval;

    /// <summary>The last heartbeats of jobs that died together lie within this time.</summary>
    private static readonly TimeSpan HeartbeatSpread = TimeSpan.FromSeconds(3);

    private long lastLook;
    private long inTouchSince;

    public async Task RequeueAsync()
    {
        var running = await runs.FindRunningAsync();
        inTouchSince = clock.GetElapsedTime(lastLook) > LongestGap ? clock.GetTimestamp() : inTouchSince;
        lastLook = clock.GetTimestamp();
        if (clock.GetElapsedTime(inTouchSince) < Grace)
        {
            return;
        }

        foreach (var ofWorker in running.GroupBy(run => run.Worker).Where(ofWorker => ofWorker.Any(run => IsLost(run, TimeSpan.Zero))))
        {
            var lost = ofWorker.Where(run => IsLost(run, HeartbeatSpread)).ToList();
            foreach (var job in await runs.RequeueAsync(lost, diedAlone: ofWorker.Count() == 1))
            {
                logger.JobLostItsWorker(job.Id);
                await queue.OfferAsync(job);
            }
        }
    }

    /// <summary>For a process that is alone on its database: at its start, no run is alive.</summary>
    public async Task RequeueAllAsync()
    {
        var running = await runs.FindRunningAsync();
        await runs.RequeueAsync(running, diedAlone: running.Count == 1);
    }

    private bool IsLost(Lease run, TimeSpan within) => runs.HasLapsed(run, within) && !slots.IsRunningHere(run.Id);
}
