using Dapper;
using Dispatch.Api.Jobs;
using Dispatch.Api.Results;
using Dispatch.Api.Storage;
using Dispatch.Core.Model.Results;

namespace Dispatch.Api.Queue;

/// <summary>
/// The jobs as workers see them. A run holds its job by a lease, and each of its writes names that lease. So a job may start twice,
/// but a run that has lost its job changes nothing, and the job ends once.
/// </summary>
internal sealed class RunStore(Database database, TimeProvider clock)
{
    private const string Held = "id = @Id AND lease = @Lease AND ended_at IS NULL";
    private const string Unattended = "ended_at IS NULL AND heartbeat_at < @LapsedBefore";
    private const string NoProgress = "summary = NULL, fraction = 0, best_cost = NULL, lower_bound = NULL";
    private const string Requeue = $"status = 'Queued', lease = '', heartbeat_at = 0, started_at = NULL, {NoProgress}";

    /// <summary>A little under the time after which Quartz takes a node for dead, so that the trigger it recovers can claim.</summary>
    private static readonly TimeSpan LeaseTime = TimeSpan.FromSeconds(8);

    private long LapsedBefore => clock.StoredNow(-LeaseTime);

    /// <summary>Whether the job is queued, or its worker has fallen silent.</summary>
    public bool IsUnattended(JobRow job) => job.HeartbeatAt < LapsedBefore;

    /// <returns>Null where the job has ended or another run holds it.</returns>
    public Task<JobRow?> ClaimAsync(string id) => database.UpdateOneAsync<JobRow>(
        $"""
        UPDATE jobs SET status = 'Running', lease = @lease, attempts = attempts + 1, started_at = @now, heartbeat_at = @now, {NoProgress}
        WHERE id = @id AND {Unattended} RETURNING {JobRow.Columns}
        """,
        new { id, lease = Ids.New(), now = clock.StoredNow(), LapsedBefore });

    /// <returns>What clients have asked of the run, or null where it has lost the job.</returns>
    public Task<Wishes?> HeartbeatAsync(JobRow job, JobProgress progress) => database.UpdateOneAsync<Wishes>(
        $"""
        UPDATE jobs SET heartbeat_at = @now, fraction = @Fraction, best_cost = @BestCost, lower_bound = @LowerBound
        WHERE {Held} RETURNING cancel_wanted, draft_wanted
        """,
        new { job.Id, job.Lease, now = clock.StoredNow(), progress.Fraction, progress.BestCost, progress.LowerBound });

    /// <param name="draft">Null where there is no schedule yet.</param>
    public Task SaveDraftAsync(JobRow job, StoredResult? draft) => database.TransactAsync(async connection =>
    {
        var sql = $"UPDATE jobs SET draft_wanted = FALSE, summary = @Summary WHERE {Held}";
        if (await connection.ExecuteAsync(sql, new { job.Id, job.Lease, draft?.Summary }) == 0)
        {
            return false;
        }

        await ResultStore.ReplaceBlocksAsync(connection, job.Id, draft?.Blocks ?? []);
        return true;
    });

    /// <summary>Writes the job's last state, its result and its webhook together, or none of them.</summary>
    /// <returns>False where the job has ended already or has changed hands.</returns>
    public Task<bool> EndAsync(JobRow job, StoredResult? result) => database.TransactAsync(async connection =>
    {
        var parameters = new DynamicParameters(job with { Summary = result?.Summary });
        parameters.AddDynamicParams(new { StatusName = job.Status.ToString(), OutcomeName = job.Outcome?.ToString() });
        var sql = $"""
            UPDATE jobs SET status = @StatusName, ended_at = @EndedAt, attempts = @Attempts, fraction = @Fraction, best_cost = @BestCost,
              lower_bound = @LowerBound, outcome = @OutcomeName, error_code = @ErrorCode, error_message = @ErrorMessage, summary = @Summary
            WHERE {Held}
            """;
        if (await connection.ExecuteAsync(sql, parameters) == 0)
        {
            return false;
        }

        await ResultStore.ReplaceBlocksAsync(connection, job.Id, result?.Blocks ?? []);
        if (job.WebhookUrl is not null)
        {
            await connection.ExecuteAsync(
                "INSERT INTO webhook_outbox (job_id, due_at) VALUES (@Id, @EndedAt)", new { job.Id, job.EndedAt });
        }

        return true;
    });

    /// <summary>Gives the job back at an orderly shutdown, which does not count as an attempt.</summary>
    public Task ReleaseAsync(JobRow job) =>
        database.ExecuteAsync($"UPDATE jobs SET {Requeue}, attempts = attempts - 1 WHERE {Held}", new { job.Id, job.Lease });

    /// <summary>For a process that is alone on its database: at its start, no run is alive.</summary>
    public Task ExpireLeasesAsync() => database.ExecuteAsync($"UPDATE jobs SET {Requeue} WHERE ended_at IS NULL AND status = 'Running'");

    public Task<IReadOnlyList<JobRow>> FindUnattendedAsync(TimeSpan olderThan) =>
        FindAsync("created_at < @time", clock.StoredNow(-olderThan));

    public Task<IReadOnlyList<JobRow>> FindUnattendedDueAsync(TimeSpan within) => FindAsync("deadline < @time", clock.StoredNow(within));

    /// <returns>The number of jobs erased, which is at most the limit.</returns>
    public Task<int> EraseEndedAsync(TimeSpan olderThan, int limit) => database.ExecuteAsync(
        "DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE ended_at < @time ORDER BY ended_at LIMIT @limit)",
        new { time = clock.StoredNow(-olderThan), limit });

    private async Task<IReadOnlyList<JobRow>> FindAsync(string condition, long time) => [.. await database.ReadAsync(connection =>
        connection.QueryAsync<JobRow>(
            $"SELECT {JobRow.Columns} FROM jobs WHERE {Unattended} AND {condition}", new { LapsedBefore, time }))];
}

internal sealed record Wishes
{
    public bool CancelWanted { get; init; }

    public bool DraftWanted { get; init; }
}
