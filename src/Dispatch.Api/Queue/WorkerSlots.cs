using Dispatch.Api.Admission;
using Dispatch.Api.Jobs;
using Dispatch.Api.Settings;

namespace Dispatch.Api.Queue;

/// <summary>
/// Chooses the job for a free slot of this node. The tenant with the fewest jobs running goes first, and among equals the one that
/// this node served longest ago. Priority and age order a tenant's own jobs.
/// </summary>
internal sealed class WorkerSlots(RunStore runs, JobSignals signals, MemoryBudget memory, DispatchSettings settings, TimeProvider clock)
    : IDisposable
{
    private readonly SemaphoreSlim choosing = new(1);
    private readonly Lock gate = new();
    private readonly List<QueuedJob> running = [];
    private readonly Dictionary<string, long> lastServed = [];
    private readonly long startedAt = clock.GetTimestamp();

    /// <summary>Whether a slot may be standing by for a running job to end.</summary>
    private bool hasLeftJobsWaiting;

    /// <summary>While a node keeps being restarted, the death of a job that runs alone says nothing about the job.</summary>
    private bool HasSettled => clock.GetElapsedTime(startedAt).TotalSeconds >= settings.SettleSeconds;

    /// <returns>Null where no waiting job may start here now. A claim must be given to <see cref="Release"/>.</returns>
    public async Task<Claim?> TryClaimAsync(CancellationToken shutdown)
    {
        await choosing.WaitAsync(shutdown);
        try
        {
            while (Choose([.. await runs.FindFirstOfEachTenantAsync()]) is { } next)
            {
                // Another node may have been quicker.
                if (await runs.ClaimAsync(next) is { } job)
                {
                    lock (gate)
                    {
                        running.Add(next);
                        lastServed[next.Tenant] = clock.GetTimestamp();
                    }

                    return new Claim(job, next);
                }
            }

            return null;
        }
        finally
        {
            choosing.Release();
        }
    }

    public void Release(Claim claim)
    {
        lock (gate)
        {
            running.Remove(claim.AsQueued);
            if (hasLeftJobsWaiting)
            {
                signals.Deliver(JobSignals.Queued);
            }
        }
    }

    public bool IsRunningHere(string jobId)
    {
        lock (gate)
        {
            return running.Exists(job => job.Id == jobId);
        }
    }

    public void Dispose() => choosing.Dispose();

    private QueuedJob? Choose(IReadOnlyList<QueuedJob> firstOfEachTenant)
    {
        lock (gate)
        {
            var hasOrdinarySlot = running.Count(job => !job.IsUrgent) < settings.Workers;
            var inTurn = firstOfEachTenant
                .Where(job => (job.IsUrgent || hasOrdinarySlot) && (HasSettled || !job.IsIsolated))
                .OrderBy(job => job.TenantRunning)
                .ThenBy(job => lastServed.GetValueOrDefault(job.Tenant))
                .ThenByDescending(job => job.Priority)
                .ThenBy(job => job.CreatedAt);

            // A job that must wait is reckoned as if it ran, so that later ones cannot keep taking what it is waiting for.
            List<QueuedJob> ahead = [.. running];
            foreach (var job in inTurn)
            {
                if (ahead.TrueForAll(job.MayRunBeside) && FitsBeside(job, ahead))
                {
                    return job;
                }

                ahead.Add(job);
            }

            hasLeftJobsWaiting = firstOfEachTenant.Count > 0;
            return null;
        }
    }

    private bool FitsBeside(QueuedJob job, List<QueuedJob> others) => memory.CountedBytes(job.MemoryBytes) == 0
        || others.Append(job).Sum(each => memory.CountedBytes(each.MemoryBytes)) <= memory.Work.Capacity;
}

/// <summary>A job that this node holds.</summary>
internal sealed record Claim(JobRow Job, QueuedJob AsQueued);
