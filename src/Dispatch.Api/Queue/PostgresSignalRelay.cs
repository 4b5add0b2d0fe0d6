using System.Threading.Channels;
using Dapper;
using Dispatch.Api.Storage;
using Quartz.Extensibility;

namespace Dispatch.Api.Queue;

/// <summary>Carries signals between nodes with LISTEN and NOTIFY. What an outage loses, the watchers' own timers make up for.</summary>
internal sealed class PostgresSignalRelay(PostgresDatabase database, JobSignals signals, JobQueue queue, IServiceProvider services)
    : BackgroundService
{
    /// <summary>Keeps a notification under PostgreSQL's 8,000 bytes.</summary>
    private const int TopicsPerNotification = 200;

    private static readonly TimeSpan ReconnectDelay = TimeSpan.FromSeconds(1);

    private readonly string node = Ids.New();
    private readonly Channel<string> outgoing =
        Channel.CreateBounded<string>(new BoundedChannelOptions(10_000) { FullMode = BoundedChannelFullMode.DropOldest });

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await queue.Ready.WaitAsync(stoppingToken);
        signals.Published += topic => outgoing.Writer.TryWrite(topic);
        await Task.WhenAll(
            KeepUpAsync(SendAsync, stoppingToken), KeepUpAsync(ListenAsync, stoppingToken), KeepUpAsync(WakeSchedulerAsync, stoppingToken));
    }

    private static async Task KeepUpAsync(Func<CancellationToken, Task> loop, CancellationToken stopping)
    {
        while (true)
        {
            try
            {
                await loop(stopping);
            }
            catch (Exception exception) when (Database.IsOutage(exception))
            {
                await Task.Delay(ReconnectDelay, stopping);
            }
        }
    }

    private async Task SendAsync(CancellationToken stopping)
    {
        while (await outgoing.Reader.WaitToReadAsync(stopping))
        {
            HashSet<string> topics = [];
            while (topics.Count < TopicsPerNotification && outgoing.Reader.TryRead(out var topic))
            {
                topics.Add(topic);
            }

            await database.ExecuteAsync("SELECT pg_notify('dispatch', @payload)", new { payload = $"{node} {string.Join(' ', topics)}" });
        }
    }

    private async Task ListenAsync(CancellationToken stopping)
    {
        await using var session = database.CreateSession();
        session.Notification += (_, notification) =>
        {
            if (notification.Payload.Split(' ') is [var sender, .. var topics] && sender != node)
            {
                Array.ForEach(topics, signals.Deliver);
            }
        };
        await session.OpenAsync(stopping);
        await session.ExecuteAsync("LISTEN dispatch");
        while (session.State == System.Data.ConnectionState.Open)
        {
            await session.WaitAsync(stopping);
        }
    }

    /// <summary>Quartz would otherwise find another node's trigger only at its next look, up to a second later.</summary>
    private async Task WakeSchedulerAsync(CancellationToken stopping)
    {
        var scheduler = services.GetRequiredService<ISchedulerSignaler>();
        using var queued = signals.Watch(JobSignals.Queued);
        while (true)
        {
            await queued.NextAsync(Timeout.InfiniteTimeSpan, stopping);
            await scheduler.SignalSchedulingChange(null, stopping);
        }
    }
}
