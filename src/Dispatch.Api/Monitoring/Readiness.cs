using Dapper;
using Dispatch.Api.Queue;
using Dispatch.Api.Storage;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Dispatch.Api.Monitoring;

/// <summary>A node is ready while its queue is open, and its database answers and takes writes.</summary>
internal sealed class Readiness(Database database, JobQueue queue, WriteProbe writeProbe) : IHealthCheck
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        if (!queue.Ready.IsCompleted)
        {
            return HealthCheckResult.Unhealthy("The database has not been reached yet.");
        }

        try
        {
            await AskAsync().WaitAsync(Patience, cancellationToken);
            return database.IsDiskFull ? HealthCheckResult.Unhealthy("The disk is full.") : HealthCheckResult.Healthy();
        }
        catch (Exception exception) when (exception is TimeoutException || Database.IsOutage(exception))
        {
            return HealthCheckResult.Unhealthy(exception.Message);
        }
    }

    private async Task AskAsync()
    {
        await database.ReadAsync(connection => connection.ExecuteScalarAsync("SELECT 1 FROM jobs LIMIT 1"));
        await writeProbe.RunAsync();
    }
}
