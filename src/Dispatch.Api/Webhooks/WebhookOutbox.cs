using Dapper;
using Dispatch.Api.Jobs;
using Dispatch.Api.Storage;

namespace Dispatch.Api.Webhooks;

/// <summary>The calls still to be made. A row is written by the transaction that ends its job, so no restart loses one.</summary>
internal sealed class WebhookOutbox(Database database, TimeProvider clock)
{
    /// <summary>Takes the call that is most overdue, and hides it from other nodes for a time, after which it is due again.</summary>
    public async Task<Delivery?> ClaimAsync(TimeSpan hideFor, IReadOnlyList<string> exceptTenants)
    {
        var now = clock.StoredNow();
        var parameters = new DynamicParameters(new { now });
        var conditions = "due_at <= @now";
        foreach (var (index, tenant) in exceptTenants.Index())
        {
            parameters.Add($"tenant{index}", tenant);
            conditions += $" AND (SELECT tenant FROM jobs WHERE id = job_id) <> @tenant{index}";
        }

        while (await database.ReadAsync(connection => connection.QuerySingleOrDefaultAsync<JobRow>(
            $"""
            SELECT {JobRow.Columns} FROM jobs WHERE id = (SELECT job_id FROM webhook_outbox WHERE {conditions} ORDER BY due_at LIMIT 1)
            """,
            parameters)) is { } job)
        {
            var claimed = await database.UpdateOneAsync<int?>(
                """
                UPDATE webhook_outbox SET attempts = attempts + 1, due_at = @later WHERE job_id = @Id AND due_at <= @now RETURNING attempts
                """,
                new { job.Id, now, later = clock.StoredNow(hideFor) });
            if (claimed is { } attempt)
            {
                return new Delivery(job, attempt);
            }
        }

        return null;
    }

    public Task PostponeAsync(Delivery delivery, TimeSpan delay) => database.ExecuteAsync(
        "UPDATE webhook_outbox SET due_at = @later WHERE job_id = @Id", new { delivery.Job.Id, later = clock.StoredNow(delay) });

    public Task RemoveAsync(Delivery delivery) =>
        database.ExecuteAsync("DELETE FROM webhook_outbox WHERE job_id = @Id", new { delivery.Job.Id });
}

/// <param name="Attempt">Counted from 1.</param>
internal sealed record Delivery(JobRow Job, int Attempt);
