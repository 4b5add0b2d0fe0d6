using System.Data.Common;
using Dapper;
using Dispatch.Api.Admission;
using Dispatch.Api.Jobs;
using Dispatch.Api.Storage;

namespace Dispatch.Api.Results;

internal sealed class ResultStore(Database database, SpoolSpace spools)
{
    /// <summary>Each large download holds a block in memory for as long as its client takes, so their number is bounded.</summary>
    private readonly FairGate largeDownloads = new(capacity: 96, keptForOthers: 32);

    /// <summary>
    /// The final result, or the last draft of a running job, which can be read until the response ends. One statement copies it from
    /// the database, so its parts belong together and a slow client holds no connection.
    /// </summary>
    public async Task<ResultReader?> OpenAsync(HttpContext context, JobRow job, IntervalRange range)
    {
        var result = new ResultReader(spools.Create(context), range);
        context.Response.RegisterForDispose(result);
        var exists = await database.ReadAsync(async connection =>
        {
            var parts = connection.QueryUnbufferedAsync<ResultBlock>(
                """
                SELECT -1 AS first_interval, -1 AS end_interval, summary AS document FROM jobs WHERE id = @Id AND summary IS NOT NULL
                UNION ALL
                SELECT first_interval, end_interval, document FROM result_blocks
                WHERE job_id = @Id AND first_interval < @End AND end_interval > @First
                """,
                new { job.Id, range.First, range.End });
            await foreach (var part in parts)
            {
                result.Add(part);
            }

            return result.Exists;
        });
        if (exists && !result.IsSmall)
        {
            context.Response.RegisterForDispose(await largeDownloads.EnterOrRefuseAsync(job.Tenant, 1, context.RequestAborted));
        }

        return exists ? result : null;
    }

    /// <summary>For the transaction that writes the summary.</summary>
    public static async Task ReplaceBlocksAsync(DbConnection connection, string jobId, IEnumerable<ResultBlock> blocks)
    {
        await connection.ExecuteAsync("DELETE FROM result_blocks WHERE job_id = @jobId", new { jobId });
        await connection.ExecuteAsync(
            """
            INSERT INTO result_blocks (job_id, first_interval, end_interval, document)
            VALUES (@jobId, @FirstInterval, @EndInterval, @Document)
            """,
            blocks.Select(block => new { jobId, block.FirstInterval, block.EndInterval, block.Document }));
    }
}
