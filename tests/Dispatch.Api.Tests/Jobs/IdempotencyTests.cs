using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Jobs;

public sealed class IdempotencyTests
{
    private static readonly (string, string) Key = ("Idempotency-Key", "run-0600");

    [Theory, BothStores]
    public async Task The_same_key_and_value_give_the_same_job_while_it_is_kept(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);
        var client = service.Client;
        var path = (await client.PostAsync("/v1/jobs", ServiceClient.SmallJob, Key)).Headers["Location"];

        var respelt = await client.PostAsync("/v1/jobs", "\uFEFF{ \"demandMw\":2.63e3,\n\"systemId\":\"coelho\\u002d15\" }", Key);
        Assert.Equal(path, respelt.Expect(202).Headers["Location"]);
        (await client.PostAsync("/v1/jobs", """{"systemId": "coelho-15", "demandMw": 2631}""", Key)).Expect(422, "idempotencyKeyReused");

        await client.EndOfAsync(path);
        await client.DeleteAsync(path);
        Assert.NotEqual(path, (await client.PostAsync("/v1/jobs", ServiceClient.SmallJob, Key)).Expect(202).Headers["Location"]);
    }

    [Theory, BothStores]
    public async Task Simultaneous_repeats_make_one_job(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);

        var replies = await Task.WhenAll(
            Enumerable.Range(0, 16).Select(_ => service.Client.PostAsync("/v1/jobs", ServiceClient.SmallJob, Key)));

        var id = Assert.Single(replies.Select(reply => reply.Expect(202).Text("id")).Distinct());
        Assert.Equal([id], (await service.Client.GetAsync("/v1/jobs")).Each("items", "id"));
    }

    [Fact]
    public async Task A_refused_request_does_not_use_up_its_key()
    {
        await using var service = await TestService.StartAsync();

        (await service.Client.PostAsync("/v1/jobs", """{"systemId": "\ud800", "demandMw": 1e999}""", Key)).Expect(400);
        (await service.Client.PostAsync("/v1/jobs", "{", Key)).Expect(400, "unreadable");

        (await service.Client.PostAsync("/v1/jobs", ServiceClient.SmallJob, Key)).Expect(202);
    }
}
