using Dispatch.Api.Http;
using Dispatch.Api.Jobs;
using Dispatch.Api.OpenApi;
using Dispatch.Api.Security;
using Dispatch.Core.Model;
using Dispatch.Formats;
using Dispatch.Formats.Tables;
using Microsoft.Net.Http.Headers;

namespace Dispatch.Api.Results;

internal static class ResultEndpoints
{
    /// <summary>In the order of <see cref="ResultFormat"/>.</summary>
    private static readonly string[] Offers = [MediaTypes.Json, MediaTypes.Csv, MediaTypes.Xlsx];

    public static void MapResults(this IEndpointRouteBuilder api) =>
        api.MapGet("/jobs/{id}/result", GetAsync).WithTags("Jobs").Describe(JobOperations.GetResult);

    private static async Task<IResult> GetAsync(
        string id, HttpContext context, Caller caller, JobStore jobs, JobWatcher watcher, ResultStore results, HeavyWork heavyWork)
    {
        if (await jobs.FindAsync(caller.Tenant, id) is not { } job)
        {
            return Problem.NotFound("job");
        }

        var query = new QueryReader(context.Request);
        var first = query.Integer("from", 0, job.ToJob().IntervalCount - 1) ?? 0;
        var count = Math.Min(query.Integer("count", 0, int.MaxValue) ?? Limits.Intervals, Limits.Intervals);
        var table = query.Choice<ResultTable>("table") ?? ResultTable.Units;
        var format = query.Choice<ResultFormat>("format") ?? Negotiate(context.Request);
        var refusal = query.Refusal();
        if (refusal is not null || format is null)
        {
            return refusal ?? Problem.NotAcceptable($"A result comes as {MediaTypes.Json}, {MediaTypes.Csv} or {MediaTypes.Xlsx}.");
        }

        if (job.Status == JobStatus.Running)
        {
            await watcher.AwaitDraftAsync(job, context.RequestAborted);
        }

        if (await results.OpenAsync(context, job, new IntervalRange(first, first + count)) is not { } result)
        {
            return job.Status == JobStatus.Failed
                ? Problem.Conflict("jobFailed", $"The job failed, and has no result. {job.ErrorMessage}")
                : Problem.Conflict("noResultYet", "The job has no schedule yet. Wait for it with 'Prefer: wait=60' on the job.");
        }

        context.Response.Headers.Append(HeaderNames.Vary, HeaderNames.Accept);
        return format switch
        {
            ResultFormat.Csv => Download(
                $"{MediaTypes.Csv}; charset=utf-8",
                $"{id}-{table}.csv".ToLowerInvariant(),
                output => ResultTables.WriteCsv(output, result.Unpack(), table, first)),
            ResultFormat.Xlsx => Download(MediaTypes.Xlsx, $"{id}.xlsx", output => ResultTables.WriteXlsx(output, result.Unpack(), first)),
            _ => new JsonResponse(result),
        };

        SpooledResponse Download(string contentType, string fileName, Action<Stream> write) => new(
            contentType,
            (output, cancellation) => result.IsSmall
                ? Task.Run(() => write(output), cancellation)
                : heavyWork.RunAsync(() => write(output), cancellation),
            fileName);
    }

    private static ResultFormat? Negotiate(HttpRequest request) =>
        Negotiation.MediaType(request, Offers) is { } chosen ? (ResultFormat)Array.IndexOf(Offers, chosen) : null;

    private sealed class JsonResponse(ResultReader result) : IResult
    {
        public Task ExecuteAsync(HttpContext httpContext)
        {
            httpContext.Response.ContentType = StoredResult.JsonContentType;
            return HeadMiddleware.IsHead(httpContext) ? Task.CompletedTask : result.WriteJsonAsync(httpContext);
        }
    }
}

internal enum ResultFormat
{
    Json,
    Csv,
    Xlsx,
}
