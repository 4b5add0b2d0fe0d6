using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using Dispatch.Api.Jobs;
using Dispatch.Api.Monitoring;
using Dispatch.Api.Queue;
using Dispatch.Api.Settings;
using Dispatch.Api.Storage;
using Dispatch.Formats;
using Dispatch.Formats.Json;

namespace Dispatch.Api.Webhooks;

/// <summary>Empties the outbox. A call may arrive twice; its webhook-id is then the same.</summary>
internal sealed class WebhookSender(
    WebhookOutbox outbox,
    JobQueue queue,
    JobSignals signals,
    JobMetrics metrics,
    DispatchSettings settings,
    TimeProvider clock,
    ILogger<WebhookSender> logger)
    : BackgroundService
{
    private const int MaxAttempts = 9;
    private const int BackOffFactor = 4;

    /// <summary>So that a slow receiver does not hold up the others.</summary>
    private const int ConcurrentCalls = 32;

    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan RecheckInterval = TimeSpan.FromMilliseconds(500);

    // A redirect could lead to a host that the operator has not allowed.
    private readonly HttpClient client =
        new(new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, PooledConnectionLifetime = TimeSpan.FromMinutes(2) })
        {
            Timeout = CallTimeout,
        };

    public override void Dispose()
    {
        client.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await queue.Ready.WaitAsync(stoppingToken);
        using var due = signals.Watch(JobSignals.WebhookDue);
        List<Task> calls = [];
        while (!stoppingToken.IsCancellationRequested)
        {
            calls.RemoveAll(call => call.IsCompleted);
            if (calls.Count == ConcurrentCalls)
            {
                await Task.WhenAny(calls);
            }
            else if (await TryClaimAsync() is { } delivery)
            {
                calls.Add(DeliverAsync(delivery, stoppingToken));
            }
            else
            {
                await due.NextAsync(RecheckInterval, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }

        await Task.WhenAll(calls);
    }

    private async Task<Delivery?> TryClaimAsync()
    {
        try
        {
            return await outbox.ClaimAsync(hideFor: CallTimeout + TimeSpan.FromSeconds(5));
        }
        catch (Exception exception) when (Database.IsOutage(exception))
        {
            return null;
        }
    }

    private async Task DeliverAsync(Delivery delivery, CancellationToken stopping)
    {
        try
        {
            var (status, answer) = await CallAsync(delivery.Job, stopping);
            var verdict = (int?)status is >= 200 and < 300 ? WebhookVerdict.Delivered
                : status == HttpStatusCode.Gone || delivery.Attempt >= MaxAttempts ? WebhookVerdict.Abandoned
                : WebhookVerdict.Postponed;
            var delay = TimeSpan.FromSeconds(settings.Webhooks.FirstRetrySeconds * Math.Pow(BackOffFactor, delivery.Attempt - 1));
            await (verdict == WebhookVerdict.Postponed ? outbox.PostponeAsync(delivery, delay) : outbox.RemoveAsync(delivery));
            metrics.RecordWebhook(verdict);
            logger.WebhookCalled(delivery.Job.Id, delivery.Attempt, verdict, answer);
        }
        catch (Exception exception)
        {
            // The call is due again when its claim lapses.
            logger.Failure(exception);
        }
    }

    /// <returns>The status if there was one, and a word for the log, which never holds the address: its path may be a secret.</returns>
    private async Task<(HttpStatusCode? Status, string Answer)> CallAsync(JobRow job, CancellationToken stopping)
    {
        // The settings may have changed since the job was accepted.
        if (job.WebhookUrl is not { } url || settings.Webhooks.Refusal(job.Tenant, url) is not null)
        {
            return (null, "not allowed on this node");
        }

        var payload = JsonSerializer.Serialize(WebhookEvent.Of(job), DispatchJson.Options);
        var (messageId, unixSeconds) = ($"msg_{job.Id}", clock.GetUtcNow().ToUnixTimeSeconds());
        var signature = WebhookSignature.Sign(settings.Webhooks.Secrets[job.Tenant], messageId, unixSeconds, payload);
        using var request = new HttpRequestMessage(HttpMethod.Post, url);
        request.Content = new StringContent(payload, Encoding.UTF8, MediaTypes.Json);
        request.Headers.Add("webhook-id", messageId);
        request.Headers.Add("webhook-timestamp", unixSeconds.ToString(CultureInfo.InvariantCulture));
        request.Headers.Add("webhook-signature", signature);
        try
        {
            using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stopping);
            return (response.StatusCode, $"HTTP {(int)response.StatusCode}");
        }
        catch (Exception exception) when (exception is HttpRequestException or OperationCanceledException)
        {
            return (null, (exception as HttpRequestException)?.HttpRequestError.ToString() ?? "no answer in time");
        }
    }
}

internal enum WebhookVerdict
{
    Delivered,
    Postponed,
    Abandoned,
}

/// <param name="Type">job.succeeded, job.failed or job.canceled.</param>
/// <param name="Timestamp">When the job ended.</param>
/// <param name="Data">The job without its result.</param>
internal sealed record WebhookEvent(string Type, DateTimeOffset? Timestamp, Job Data)
{
    public static WebhookEvent Of(JobRow job) => new($"job.{job.Status}".ToLowerInvariant(), job.EndedAt?.ToTime(), job.ToJob());
}
