using Dispatch.Api.Http;
using Dispatch.Api.OpenApi;
using Dispatch.Api.Queue;
using Dispatch.Api.Security;
using Dispatch.Api.Storage;
using Dispatch.Api.Systems;
using Dispatch.Core.Model;

namespace Dispatch.Api.Jobs;

internal static class JobEndpoints
{
    /// <summary>How long a cancel waits in order to answer with the ended job.</summary>
    private static readonly TimeSpan CancelPatience = TimeSpan.FromSeconds(5);

    public static void MapJobs(this IEndpointRouteBuilder api)
    {
        var jobs = api.MapGroup("/jobs").WithTags("Jobs");
        jobs.MapPost("", SubmitAsync).Describe(JobOperations.Submit);
        jobs.MapGet("", ListAsync).Describe(JobOperations.List);
        jobs.MapGet("/{id}", GetAsync).Describe(JobOperations.Get);
        jobs.MapGet("/{id}/request", GetRequestAsync).Describe(JobOperations.GetRequest);
        jobs.MapGet("/{id}/events", GetEventsAsync).Describe(JobOperations.GetEvents);
        jobs.MapPost("/{id}/cancel", CancelAsync).Describe(JobOperations.Cancel);
        jobs.MapDelete("/{id}", DeleteAsync).Describe(JobOperations.Delete);
    }

    private static async Task<IResult> SubmitAsync(
        HttpContext context, Caller caller, BodyReader bodies, JobSubmission submission, JobWatcher watcher)
    {
        var query = new QueryReader(context.Request);
        var view = JobView.Read(context.Request, query);
        if (query.Refusal() is { } problem)
        {
            return problem;
        }

        string? key = context.Request.Headers[IdempotencyKey.Header];
        if (key is not null && !IdempotencyKey.IsWellFormed(key))
        {
            var detail = $"The key must be 1 to {IdempotencyKey.MaxLength} printable ASCII characters.";
            return Problem.Refused([new(IdempotencyKey.Header, detail)]);
        }

        var (job, refusal) = await bodies.UseAsync(
            context.Request, body => submission.SubmitAsync(caller.Tenant, body, key is null ? null : IdempotencyKey.For(key, body)));
        if (job is null)
        {
            return refusal!;
        }

        context.Response.Headers.Location = $"{context.Request.PathBase}{ServiceHost.ApiPrefix}/jobs/{job.Id}";
        if (view.WaitSeconds == 0)
        {
            return new JobResponse(job, view, StatusCodes.Status202Accepted);
        }

        try
        {
            job = await watcher.WaitAsync(caller.Tenant, job.Id, view.Patience, context.RequestAborted) ?? job;
        }
        catch (Exception exception) when (Database.IsOutage(exception))
        {
            // The job is committed and will run. An error now would make the client send it again.
        }

        return new JobResponse(job, view, job.HasEnded ? StatusCodes.Status200OK : StatusCodes.Status202Accepted);
    }

    private static async Task<IResult> ListAsync(HttpRequest request, Caller caller, JobStore jobs)
    {
        var query = new QueryReader(request);
        var filter = JobFilter.Read(query);
        var paging = Paging.Read(query);
        if (query.Refusal() is { } problem)
        {
            return problem;
        }

        var rows = await jobs.ListAsync(caller.Tenant, filter, paging);
        var nextLink = paging.NextLink(request, rows, row => new Cursor(row.CreatedAt, row.Id));
        return TypedResults.Ok(new JobPage([.. rows.Take(paging.Limit).Select(row => row.ToJob())], nextLink));
    }

    private static async Task<IResult> GetAsync(string id, HttpContext context, Caller caller, JobWatcher watcher)
    {
        var query = new QueryReader(context.Request);
        var view = JobView.Read(context.Request, query);
        if (query.Refusal() is { } problem)
        {
            return problem;
        }

        return await watcher.WaitAsync(caller.Tenant, id, view.Patience, context.RequestAborted) is { } job
            ? new JobResponse(job, view, StatusCodes.Status200OK)
            : Problem.NotFound("job");
    }

    private static async Task<IResult> GetRequestAsync(string id, Caller caller, JobStore jobs, SystemStore systems)
    {
        if (await jobs.FindAsync(caller.Tenant, id) is not { } job || await jobs.FindRequestAsync(job) is not { } stored)
        {
            return Problem.NotFound("job");
        }

        // The id of a deleted system could not be posted again, so the system itself takes its place.
        var request = Documents.Unpack<JobRequest>(stored.Document);
        return TypedResults.Ok(stored.SystemId is { } systemId && await systems.FindAsync(caller.Tenant, systemId) is null
            ? request with { SystemId = null, System = await systems.LoadAsync(systemId) }
            : request);
    }

    private static async Task<IResult> GetEventsAsync(string id, HttpContext context, Caller caller, JobStore jobs, JobWatcher watcher)
    {
        if (await jobs.FindAsync(caller.Tenant, id) is not { } job)
        {
            return Problem.NotFound("job");
        }

        // nginx would otherwise hold events back until its buffer is full.
        context.Response.Headers["X-Accel-Buffering"] = "no";
        return TypedResults.ServerSentEvents(watcher.EventsAsync(job, context.RequestAborted));
    }

    private static async Task<IResult> CancelAsync(
        string id, Caller caller, JobStore jobs, JobEnding ending, JobWatcher watcher, CancellationToken cancellation)
    {
        var job = await jobs.FindAsync(caller.Tenant, id);
        if (job is { HasEnded: false })
        {
            await ending.CancelAsync(job);
            job = await watcher.WaitAsync(caller.Tenant, id, CancelPatience, cancellation);
        }

        return job is null ? Problem.NotFound("job") : new JobResponse(job, new JobView(0, WithIntervals: false), StatusCodes.Status200OK);
    }

    private static async Task<IResult> DeleteAsync(string id, Caller caller, JobStore jobs)
    {
        switch (await jobs.FindAsync(caller.Tenant, id))
        {
            case null:
                return Problem.NotFound("job");
            case { HasEnded: false }:
                return Problem.Conflict("jobNotEnded", "The job is queued or running. Cancel it first.");
            case var job:
                await jobs.DeleteAsync(job);
                return TypedResults.NoContent();
        }
    }
}
