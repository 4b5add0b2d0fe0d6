using Dispatch.Api.Monitoring;
using Dispatch.Api.Settings;
using Dispatch.Api.Storage;

namespace Dispatch.Api.Queue;

/// <summary>Opens the database and the queue, and at shutdown hands running jobs back.</summary>
internal sealed class QueueHost(
    Database database, JobQueue queue, RunStore runs, LostJobs lostJobs, DispatchSettings settings, ILogger<QueueHost> logger)
    : BackgroundService
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    /// <summary>The first try comes before the server listens. If PostgreSQL is away, the node starts but is not ready.</summary>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await TryOpenAsync(cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        if (queue.Ready.IsCompleted)
        {
            await (await queue.Ready).Shutdown(waitForJobsToComplete: true, cancellationToken).AsTask().WaitAsync(cancellationToken)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!queue.Ready.IsCompleted)
        {
            await Task.Delay(RetryDelay, stoppingToken);
            await TryOpenAsync(stoppingToken);
        }
    }

    private async Task TryOpenAsync(CancellationToken cancellation)
    {
        try
        {
            await database.PrepareAsync(() => queue.PrepareAsync(cancellation), cancellation);
            if (!database.IsShared)
            {
                await lostJobs.RequeueAllAsync();
            }

            // Quartz puts the jobs that a shutdown handed back behind all that wait. This gives them their places again.
            await queue.RestoreAsync(await runs.FindWaitingAsync(olderThan: TimeSpan.Zero), cancellation);
            await queue.OpenAsync(settings.SolvesJobs, cancellation);
            logger.StorageOpened(database.Place);
        }
        catch (Exception exception) when (Database.IsOutage(exception))
        {
            if (!database.IsShared)
            {
                throw new SettingsException($"The database in {database.Place} cannot be opened. {Database.ReasonFor(exception)}");
            }

            logger.StorageUnavailable(exception);
        }
    }
}
