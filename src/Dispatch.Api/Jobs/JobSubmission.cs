using System.Diagnostics;
using System.Text.Json;
using Dispatch.Api.Admission;
using Dispatch.Api.Http;
using Dispatch.Api.Monitoring;
using Dispatch.Api.Queue;
using Dispatch.Api.Settings;
using Dispatch.Api.Storage;
using Dispatch.Api.Systems;
using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Formats.Json;
using FluentValidation;

namespace Dispatch.Api.Jobs;

/// <summary>Turns a request into a job: validates it, commits it, and only then queues it.</summary>
internal sealed class JobSubmission(
    JobStore jobs,
    SystemStore systems,
    JobQueue queue,
    MemoryBudget memory,
    IValidator<TenantRequest> policy,
    DispatchSettings settings,
    TimeProvider clock,
    ILogger<JobSubmission> logger)
{
    private const int FullQueueRetrySeconds = 5;

    /// <returns>The job, or why there is none.</returns>
    public async Task<(JobRow? Job, Problem? Refusal)> SubmitAsync(string tenant, ReadOnlyMemory<byte> body, IdempotencyKey? key)
    {
        // A repeat gets its job even if the request would now be refused, as when its deadline has passed.
        if (key is not null && await jobs.FindByKeyAsync(tenant, key.Key) is { } earlier)
        {
            if (earlier.Fingerprint != key.Fingerprint)
            {
                return (null, Problem.KeyReused());
            }

            if (await jobs.FindAsync(tenant, earlier.JobId) is { } repeated)
            {
                return (repeated, null);
            }
        }

        var draft = RequestReader.Read<JobRequest>(body);
        var storedSystem = await systems.FindSystemAsync(tenant, draft.SystemId);
        var parsed = draft.Validate(storedSystem);
        List<Fault> faults = [.. parsed.Faults, .. PolicyFaults(tenant, draft.Request)];
        if (!parsed.IsValid || faults.Count > 0)
        {
            return (null, Problem.Refused(faults, parsed.IsValid ? FaultKind.Invalid : parsed.Kind));
        }

        var needed = MemoryEstimate.OfSolve(parsed.Value);
        if (memory.RefusalOfJob(needed.CertainBytes) is { } tooLarge)
        {
            return (null, tooLarge);
        }

        var request = DispatchRun.WithDefaults(parsed.Value.Request);
        var job = NewRow(tenant, request, parsed.Value, [.. parsed.Warnings.Except(parsed.Value.Warnings)]);
        if (await jobs.CountLiveAsync(tenant, job.Priority) >= settings.TenantLimits.LiveJobs)
        {
            var detail = $"The tenant has {settings.TenantLimits.LiveJobs} jobs of this priority queued or running, which is its limit.";
            return (null, Problem.TooMany("queueFull", detail, FullQueueRetrySeconds));
        }

        var stored = new StoredRequest
        {
            SystemId = storedSystem is null ? null : request.SystemId,
            Document = Documents.Pack(request),
            MemoryBytes = needed.PossibleBytes,
        };
        if (!await jobs.AddAsync(job, stored, request.Tags ?? [], key))
        {
            return await SubmitAsync(tenant, body, key);
        }

        logger.JobAccepted(job.Id, tenant, job.Priority);
        await queue.OfferAsync(job);
        return (job, null);
    }

    private IEnumerable<Fault> PolicyFaults(string tenant, JobRequest? request) => request is null
        ? []
        : policy.Validate(new TenantRequest(tenant, request)).Errors.Select(error => new Fault(error.PropertyName, error.ErrorMessage));

    private JobRow NewRow(string tenant, JobRequest request, Scenario scenario, IReadOnlyList<Warning> readingWarnings)
    {
        var method = request.Solver?.Method ?? SolverMethod.Auto;
        var labels = new JobLabels(request.Tags ?? [], method, scenario.IntervalCount, request.SystemId, scenario.System.Name)
        {
            ReadingWarnings = readingWarnings.Count > 0 ? readingWarnings : null,
        };
        return new()
        {
            Id = Ids.New(),
            Tenant = tenant,
            Status = JobStatus.Queued,
            Priority = request.Priority ?? JobPriority.Normal,
            CreatedAt = clock.StoredNow(),
            Deadline = request.Deadline?.ToStored(),
            Labels = JsonSerializer.Serialize(labels, DispatchJson.Options),
            WebhookUrl = request.WebhookUrl is { } url ? new Uri(url).AbsoluteUri : null,
            TraceParent = Activity.Current?.Id,
        };
    }
}
