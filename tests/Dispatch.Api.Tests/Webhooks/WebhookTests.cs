using System.Text.Json;
using System.Threading.Channels;
using Dapper;
using Dispatch.Api.Storage;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using StandardWebhooks;

namespace Dispatch.Api.Tests.Webhooks;

public sealed class WebhookTests : IAsyncLifetime
{
    private static readonly string Secret = $"whsec_{Convert.ToBase64String(new byte[32].Select((_, index) => (byte)index).ToArray())}";

    private readonly Channel<Call> calls = Channel.CreateUnbounded<Call>();
    private LoopbackServer receiver = null!;
    private volatile int answer = StatusCodes.Status200OK;

    private string[] Settings =>
    [
        $"Dispatch:Webhooks:AllowedHosts:0={receiver.Address.Authority}",
        $"Dispatch:Webhooks:Secrets:default={Secret}",
        "Dispatch:Webhooks:FirstRetrySeconds=0.1",
    ];

    public async ValueTask InitializeAsync() => receiver = await LoopbackServer.StartAsync(ReceiveAsync);

    public ValueTask DisposeAsync() => receiver.DisposeAsync();

    [Theory, BothStores]
    public async Task An_ended_job_is_announced_with_a_signature_that_a_standard_library_accepts(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store, Settings);

        var job = await service.Client.SolveAsync(JobFor($"{receiver.Address}hook"));

        var call = await NextCallAsync();
        new StandardWebhook(Secret).Verify(call.Body, call.Headers);
        Assert.ThrowsAny<Exception>(() => new StandardWebhook(Secret).Verify(call.Body.Replace("optimal", "feasible"), call.Headers));
        var payload = JsonElement.Parse(call.Body);
        Assert.Equal("job.succeeded", payload.GetProperty("type").GetString());
        Assert.Equal(job.Text("id"), payload.GetProperty("data").GetProperty("id").GetString());
    }

    [Theory, BothStores]
    public async Task A_failed_call_is_repeated_across_a_restart_and_no_redirect_is_followed(StoreKind kind)
    {
        using var store = await TestStore.CreateAsync(kind);
        answer = StatusCodes.Status307TemporaryRedirect;
        List<Call> seen = [];
        await using (var first = await TestService.StartAsync(store, Settings))
        {
            await first.Client.SubmitAsync(JobFor($"{receiver.Address}hook"));
            seen.AddRange([await NextCallAsync(), await NextCallAsync()]);
        }

        answer = StatusCodes.Status204NoContent;
        await using var second = await TestService.StartAsync(store, Settings);
        while (seen[^1].Answer != answer)
        {
            seen.Add(await NextCallAsync());
        }

        Assert.Equal("/hook", Assert.Single(seen.Select(call => call.Path).Distinct()));
        Assert.Single(seen.Select(call => (call.Headers["webhook-id"].ToString(), call.Body)).Distinct());
        await EmptyOutboxAsync(second);
    }

    [Fact]
    public async Task A_receiver_that_answers_gone_is_not_called_again()
    {
        answer = StatusCodes.Status410Gone;
        await using var service = await TestService.StartAsync(Settings);

        await service.Client.SolveAsync(JobFor($"{receiver.Address}hook"));

        await EmptyOutboxAsync(service);
        Assert.Equal(1, calls.Reader.Count);
    }

    [Fact]
    public async Task An_address_that_the_operator_has_not_allowed_is_refused()
    {
        await using var service = await TestService.StartAsync(Settings);
        await using var other = await LoopbackServer.StartAsync(ReceiveAsync);
        var allowed = receiver.Address.Authority;

        foreach (var url in (string[])[$"{other.Address}", $"http://{allowed}@{other.Address.Authority}/", $"ftp://{allowed}/", "/hook"])
        {
            Assert.Equal("/webhookUrl", (await service.Client.PostAsync("/v1/jobs", JobFor(url))).Expect(400).Text("errors/0/pointer"));
        }
    }

    private static string JobFor(string url) => $$"""{"systemId": "coelho-15", "demandMw": 2630, "webhookUrl": "{{url}}"}""";

    private static Task<int> EmptyOutboxAsync(TestService service) => Patience.UntilAsync(
        () => service.Services.GetRequiredService<Database>()
            .ReadAsync(db => db.QuerySingleAsync<int>("SELECT COUNT(*) FROM webhook_outbox")),
        waiting => waiting == 0);

    private Task<Call> NextCallAsync() => calls.Reader.ReadAsync().AsTask().WaitAsync(Patience.Limit);

    private async Task ReceiveAsync(HttpContext context)
    {
        using var body = new StreamReader(context.Request.Body);
        var headers = new HeaderDictionary(context.Request.Headers.ToDictionary(StringComparer.OrdinalIgnoreCase));
        var call = new Call(context.Request.Path.Value, headers, await body.ReadToEndAsync(), answer);
        context.Response.StatusCode = call.Answer;
        context.Response.Headers.Location = "/redirected";
        calls.Writer.TryWrite(call);
    }

    private sealed record Call(string? Path, HeaderDictionary Headers, string Body, int Answer);
}
