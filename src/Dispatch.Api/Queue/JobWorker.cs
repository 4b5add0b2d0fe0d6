using System.Diagnostics;
using Dispatch.Api.Http;
using Dispatch.Api.Jobs;
using Dispatch.Api.Monitoring;
using Dispatch.Api.Results;
using Dispatch.Api.Storage;
using Dispatch.Api.Systems;
using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Validation;
using Dispatch.Formats.BuiltIn;
using Quartz;

namespace Dispatch.Api.Queue;

/// <summary>What a trigger fires: claims a job, solves it and ends it. Quartz stores this type's name, so it must not change.</summary>
internal sealed class JobWorker(
    RunStore runs, JobStore jobs, SystemStore systems, JobEnding ending, JobSignals signals, TimeProvider clock, ILogger<JobWorker> logger)
    : IJob
{
    private const int MaxAttempts = 3;

    /// <summary>Time before a deadline for the solver to stop, and for its answer to be checked and stored.</summary>
    private static readonly TimeSpan DeadlineMargin = TimeSpan.FromMilliseconds(300);

    private static readonly TimeSpan OutageDelay = TimeSpan.FromSeconds(1);

    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default)
    {
        var id = context.MergedJobDataMap.GetString(JobQueue.JobIdKey) ?? "";
        using var scope = logger.BeginJobScope(id);
        if (await OutlastOutageAsync(() => runs.ClaimAsync(id), cancellationToken) is not { } job)
        {
            return;
        }

        using var activity = Telemetry.StartJob(job);
        signals.Publish(id);
        logger.JobStarted(id, job.Attempts);
        try
        {
            await using var run = new JobRun(job, runs, signals, logger, cancellationToken);
            await OutlastOutageAsync(await WorkAsync(job, run, cancellationToken), cancellationToken);
        }
        catch (OperationCanceledException) when (cancellationToken.IsCancellationRequested)
        {
            await runs.ReleaseAsync(job);
            logger.JobHandedBack(id);
            throw;
        }
    }

    /// <returns>The write that ends the job, which can be tried again without solving again.</returns>
    private async Task<Func<Task<bool>>> WorkAsync(JobRow job, JobRun run, CancellationToken shutdown)
    {
        if (job.CancelWanted)
        {
            return () => ending.StopUnsolvedAsync(job, StopReason.Cancel);
        }

        if (job.Attempts > MaxAttempts)
        {
            var message = $"The worker died {MaxAttempts} times while it ran this job. The job may need more memory than the worker has.";
            return () => ending.FailAsync(job with { Attempts = MaxAttempts }, new("workerLost", message));
        }

        try
        {
            var (request, system) = await OutlastOutageAsync(() => LoadAsync(job), shutdown);
            return await HeavyWork.OnOwnThread(() => Solve(job, Validate(request, system), run, shutdown));
        }
        catch (Exception exception) when (!shutdown.IsCancellationRequested || exception is not OperationCanceledException)
        {
            // The message may quote the tenant's data, so it goes to the tenant and not to the log.
            logger.Fault(exception);
            Activity.Current?.SetStatus(ActivityStatusCode.Error);
            return () => ending.FailAsync(job, new("solverFault", $"The service could not solve this job. {exception.Message}"));
        }
    }

    private Func<Task<bool>> Solve(JobRow job, Scenario scenario, JobRun run, CancellationToken shutdown)
    {
        var left = job.Deadline?.ToTime() - clock.GetUtcNow();
        if (left <= TimeSpan.Zero)
        {
            return () => ending.StopUnsolvedAsync(job, StopReason.TimeLimit);
        }

        var result = run.Solve(new DispatchRun(scenario, left > 2 * DeadlineMargin ? left - DeadlineMargin : left / 2));
        if (result.StoppedBy == StopReason.Cancel && !run.IsCanceledByClient)
        {
            shutdown.ThrowIfCancellationRequested();
        }

        var packed = StoredResult.Pack(result);
        return () => ending.FinishAsync(job, result, packed);
    }

    private async Task<(JobRequest Request, PowerSystem? System)> LoadAsync(JobRow job)
    {
        var stored = await jobs.FindRequestAsync(job) ?? throw new InvalidDataException("Its request is missing.");
        return (Documents.Unpack<JobRequest>(stored.Document), stored.SystemId is { } id ? await systems.LoadAsync(id) : null);
    }

    private static Scenario Validate(JobRequest request, PowerSystem? storedSystem)
    {
        var system = storedSystem ?? request.System ?? BuiltInSystems.Find(request.SystemId ?? "")?.System
            ?? throw new InvalidDataException("This release lacks its built-in system.");
        var parsed = RequestValidation.Validate(request, system);
        return parsed.Value
            ?? throw new InvalidDataException($"This release refuses its request at {parsed.Faults[0].Pointer}: {parsed.Faults[0].Detail}");
    }

    private async Task<T> OutlastOutageAsync<T>(Func<Task<T>> access, CancellationToken shutdown)
    {
        while (true)
        {
            try
            {
                return await access();
            }
            catch (Exception exception) when (Database.IsOutage(exception))
            {
                logger.StorageUnavailable(exception);
                await Task.Delay(OutageDelay, shutdown);
            }
        }
    }
}
