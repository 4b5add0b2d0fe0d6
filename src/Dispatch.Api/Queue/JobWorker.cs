using System.Diagnostics;
using Dispatch.Api.Admission;
using Dispatch.Api.Http;
using Dispatch.Api.Jobs;
using Dispatch.Api.Monitoring;
using Dispatch.Api.Results;
using Dispatch.Api.Storage;
using Dispatch.Api.Studies;
using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Studies;
using Quartz;

namespace Dispatch.Api.Queue;

/// <summary>
/// What a trigger fires: claims a job, solves it and ends it, or gives a study's batch its turn.
/// Quartz stores this type's name, so it must not change.
/// </summary>
internal sealed class JobWorker(
    RunStore runs,
    WorkerSlots slots,
    JobQueue queue,
    StoredScenarios scenarios,
    BatchWorker batches,
    MemoryBudget memory,
    JobEnding ending,
    JobSignals signals,
    TimeProvider clock,
    ILogger<JobWorker> logger)
    : IJob
{
    /// <summary>How long a slot stays taken where no waiting job may start here, so that the next trigger goes to another node.</summary>
    private static readonly TimeSpan StandbyTime = TimeSpan.FromSeconds(1);

    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default)
    {
        var id = context.MergedJobDataMap.GetString(JobQueue.JobIdKey) ?? "";
        var own = await OutlastOutageAsync(() => runs.FindWaitingAsync(id), cancellationToken);
        var claim = await TryClaimAsync(cancellationToken);
        try
        {
            if (own is not null && claim?.Job.Id != id)
            {
                await queue.OfferAsync(own);
                claim ??= await StandByAsync(cancellationToken);
            }

            await (claim is null ? Task.CompletedTask : RunAsync(claim, cancellationToken));
        }
        finally
        {
            if (claim is not null)
            {
                slots.Release(claim);
            }
        }
    }

    private Task<Claim?> TryClaimAsync(CancellationToken shutdown) => OutlastOutageAsync(() => slots.TryClaimAsync(shutdown), shutdown);

    private async Task<Claim?> StandByAsync(CancellationToken shutdown)
    {
        var started = clock.GetTimestamp();
        using var changes = signals.Watch(JobSignals.Queued);
        while (true)
        {
            var claim = await TryClaimAsync(shutdown);
            var left = StandbyTime - clock.GetElapsedTime(started);
            if (claim is not null || left <= TimeSpan.Zero)
            {
                return claim;
            }

            await changes.NextAsync(TimeSpan.FromMilliseconds(Math.Ceiling(left.TotalMilliseconds)), shutdown);
        }
    }

    private async Task RunAsync(Claim claim, CancellationToken shutdown)
    {
        var job = claim.Job;
        using var scope = logger.BeginJobScope(job.StudyId ?? job.Id);
        using var activity = Telemetry.StartJob(job);
        try
        {
            await using var run = new JobRun(job, runs, signals, logger, shutdown);
            if (job.StudyId is not null)
            {
                await batches.WorkAsync(claim, run.Stopping, shutdown);
                return;
            }

            signals.Publish(job.Id);
            logger.JobStarted(job.Id, job.Attempts);
            await OutlastOutageAsync(await WorkAsync(claim, run, shutdown), shutdown);
        }
        catch (OperationCanceledException) when (shutdown.IsCancellationRequested)
        {
            await runs.ReleaseAsync(job);
            logger.JobHandedBack(job.StudyId ?? job.Id);
            throw;
        }
    }

    /// <returns>The write that ends the job, which can be tried again without solving again.</returns>
    private async Task<Func<Task<bool>>> WorkAsync(Claim claim, JobRun run, CancellationToken shutdown)
    {
        var job = claim.Job;
        if (job.CancelWanted)
        {
            return () => ending.StopUnsolvedAsync(job, StopReason.Cancel);
        }

        if (claim.AsQueued.LoneDeaths >= QueuedJob.MaxLoneDeaths)
        {
            return () => ending.FailAsync(job with { Attempts = claim.AsQueued.Attempts }, JobError.WorkerLost);
        }

        try
        {
            // A large request takes a second or more to read, and a cancel does not wait for that.
            var started = clock.GetTimestamp();
            var scenario = await OutlastOutageAsync(() => scenarios.LoadAsync(job), shutdown).WaitAsync(run.Stopping)
                ?? throw new InvalidDataException("Its request is missing.");
            return await AdmitAndSolveAsync(job, new(scenario, clock.GetElapsedTime(started)), run, shutdown);
        }
        catch (OperationCanceledException stop) when (stop.CancellationToken == run.Stopping && !shutdown.IsCancellationRequested)
        {
            return () => ending.StopUnsolvedAsync(job, StopReason.Cancel);
        }
        catch (Exception exception) when (!shutdown.IsCancellationRequested || exception is not OperationCanceledException)
        {
            logger.Fault(exception);
            Activity.Current?.SetStatus(ActivityStatusCode.Error);
            return () => ending.FailAsync(job, JobError.Of(exception));
        }
    }

    /// <summary>The job fits beside the node's other jobs, but may have to wait for evaluations to end.</summary>
    private async Task<Func<Task<bool>>> AdmitAndSolveAsync(JobRow job, Loaded loaded, JobRun run, CancellationToken shutdown)
    {
        var needed = MemoryEstimate.OfSolve(loaded.Scenario);
        if (memory.Excess(needed.CertainBytes) is { } excess)
        {
            return () => ending.FailAsync(job, new(JobError.OutOfMemory, excess));
        }

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(run.Stopping);
        if (job.Deadline?.ToTime() - clock.GetUtcNow() is { TotalSeconds: > 0 and < Limits.TimeLimitSeconds } left)
        {
            patience.CancelAfter(left);
        }

        try
        {
            using var share = await memory.AdmitAsync(job.Tenant, needed.PossibleBytes, patience.Token);
            return await HeavyWork.OnOwnThread(() => Solve(job, loaded, run, shutdown));
        }
        catch (OperationCanceledException stop) when (stop.CancellationToken == patience.Token && !shutdown.IsCancellationRequested)
        {
            var reason = run.IsCanceledByClient ? StopReason.Cancel : StopReason.TimeLimit;
            return () => ending.StopUnsolvedAsync(job, reason);
        }
    }

    private Func<Task<bool>> Solve(JobRow job, Loaded loaded, JobRun run, CancellationToken shutdown)
    {
        var left = job.Deadline?.ToTime() - clock.GetUtcNow();
        if (left <= TimeSpan.Zero)
        {
            return () => ending.StopUnsolvedAsync(job, StopReason.TimeLimit);
        }

        var scenario = loaded.Scenario;
        var timeLimit = TimeSpan.FromSeconds(scenario.Request.Solver?.TimeLimitSeconds ?? Limits.TimeLimitSeconds);
        var rows = scenario.IntervalCount * StudyLimits.RowsPerInterval(scenario);
        var result = run.Solve(new DispatchRun(scenario, SolveTime.Allowed(timeLimit, left, loaded.Took, rows))
        {
            TimeForFirstSchedule = SolveTime.ForFirstSchedule(timeLimit, left, loaded.Took, rows),
        });
        if (result.StoppedBy == StopReason.Cancel && !run.IsCanceledByClient)
        {
            shutdown.ThrowIfCancellationRequested();
        }

        var packed = StoredResult.Pack(result);
        return () => ending.FinishAsync(job, result, packed);
    }

    private Task<T> OutlastOutageAsync<T>(Func<Task<T>> access, CancellationToken shutdown) =>
        Outages.OutlastAsync(access, logger, shutdown);

    private sealed record Loaded(Scenario Scenario, TimeSpan Took);
}
