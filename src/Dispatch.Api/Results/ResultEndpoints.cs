using Dispatch.Api.Http;
using Dispatch.Api.Jobs;
using Dispatch.Api.OpenApi;
using Dispatch.Api.Security;
using Dispatch.Core.Model;
using Dispatch.Formats;
using Dispatch.Formats.Tables;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Net.Http.Headers;

namespace Dispatch.Api.Results;

internal static class ResultEndpoints
{
    private static readonly (ResultFormat Format, MediaTypeHeaderValue MediaType)[] Formats =
    [
        (ResultFormat.Json, new(MediaTypes.Json)),
        (ResultFormat.Csv, new(MediaTypes.Csv)),
        (ResultFormat.Xlsx, new(MediaTypes.Xlsx)),
    ];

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

        if (await results.FindAsync(job, new IntervalRange(first, first + count)) is not { } result)
        {
            return job.Status == JobStatus.Failed
                ? Problem.Conflict("jobFailed", $"The job failed, and has no result. {job.ErrorMessage}")
                : Problem.Conflict("noResultYet", "The job has no schedule yet. Wait for it with 'Prefer: wait=60' on the job.");
        }

        context.Response.Headers.Append(HeaderNames.Vary, HeaderNames.Accept);
        return format == ResultFormat.Json
            ? new JsonResponse(result)
            : await heavyWork.RunAsync(() => Download(id, result, format.Value, table), context.RequestAborted);
    }

    private static FileContentHttpResult Download(string id, StoredResult result, ResultFormat format, ResultTable table) =>
        format == ResultFormat.Csv
            ? TypedResults.File(
                ResultTables.ToCsv(result.Unpack(), table, result.Range.First),
                $"{MediaTypes.Csv}; charset=utf-8",
                $"{id}-{table}.csv".ToLowerInvariant())
            : TypedResults.File(ResultTables.ToXlsx(result.Unpack(), result.Range.First), MediaTypes.Xlsx, $"{id}.xlsx");

    /// <returns>The format of the highest quality, and among equals the one named most exactly. Null if none is acceptable.</returns>
    private static ResultFormat? Negotiate(HttpRequest request) => request.GetTypedHeaders().Accept is not { Count: > 0 } accepted
        ? ResultFormat.Json
        : accepted
            .Where(range => range.Quality != 0)
            .OrderByDescending(range => range, MediaTypeHeaderValueComparer.QualityComparer)
            .SelectMany(range => Formats.Where(offer => offer.MediaType.IsSubsetOf(new(range.MediaType))))
            .Select(offer => (ResultFormat?)offer.Format)
            .FirstOrDefault();

    private sealed class JsonResponse(StoredResult result) : IResult
    {
        public Task ExecuteAsync(HttpContext httpContext)
        {
            httpContext.Response.ContentType = StoredResult.JsonContentType;
            return result.WriteJsonAsync(httpContext.Response.BodyWriter, httpContext.RequestAborted);
        }
    }
}

internal enum ResultFormat
{
    Json,
    Csv,
    Xlsx,
}
