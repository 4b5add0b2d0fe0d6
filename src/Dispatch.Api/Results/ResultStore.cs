using System.Data.Common;
using Dapper;
using Dispatch.Api.Jobs;
using Dispatch.Api.Storage;

namespace Dispatch.Api.Results;

internal sealed class ResultStore(Database database)
{
    /// <summary>The final result, or the last draft of a running job. One statement reads it, so its parts belong together.</summary>
    public async Task<StoredResult?> FindAsync(JobRow job, IntervalRange range)
    {
        var parts = await database.ReadAsync(connection => connection.QueryAsync<ResultBlock>(
            """
            SELECT -1 AS first_interval, -1 AS end_interval, summary AS document FROM jobs WHERE id = @Id AND summary IS NOT NULL
            UNION ALL
            SELECT first_interval, end_interval, document FROM result_blocks
            WHERE job_id = @Id AND first_interval < @End AND end_interval > @First
            """,
            new { job.Id, range.First, range.End }));
        return parts.OrderBy(part => part.FirstInterval).ToArray() is [{ FirstInterval: -1 } summary, .. var blocks]
            ? new StoredResult(summary.Document, blocks, range)
            : null;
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
