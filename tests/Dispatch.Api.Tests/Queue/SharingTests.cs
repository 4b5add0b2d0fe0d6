using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Queue;

public sealed class SharingTests
{
    private static readonly string LongUrgentJob = ServiceClient.LongJob(more: """, "priority": "urgent" """);

    [Theory, BothStores]
    public async Task The_first_free_slot_goes_to_a_tenant_behind_anothers_urgent_backlog(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store, [.. TwoTenants.Settings, "Dispatch:Workers=1"]);

        await AssertTheFirstFreeSlotIsSharedAsync(service, slots: 2);
    }

    [Fact]
    public async Task A_cluster_shares_its_slots_too()
    {
        using var store = await TestStore.CreateAsync(StoreKind.Postgres);
        string[] oneSlot = ["Dispatch:Role=Worker", "Dispatch:Workers=1", "Dispatch:UrgentWorkers=0"];
        await using var api = await TestService.StartAsync(store, [.. TwoTenants.Settings, "Dispatch:Role=Api"]);
        await using var worker = await TestService.StartAsync(store, oneSlot);
        await using var otherWorker = await TestService.StartAsync(store, oneSlot);

        await AssertTheFirstFreeSlotIsSharedAsync(api, slots: 2);
    }

    [Theory, BothStores]
    public async Task Tenants_with_backlogs_take_turns_and_priority_orders_each_ones_own(StoreKind store)
    {
        await using var service = await TestService.StartAsync(
            store, [.. TwoTenants.Settings, "Dispatch:Workers=1", "Dispatch:UrgentWorkers=0"]);
        using var tenants = new TwoTenants(service.Address);
        var blocker = await tenants.North.SubmitAsync(ServiceClient.LongJob());
        await tenants.North.ProgressOfAsync(blocker);
        List<Task<Reply>> ends = [];
        foreach (var name in (string[])["north low", "north normal", "north urgent", "south low", "south normal"])
        {
            var client = name.StartsWith("north", StringComparison.Ordinal) ? tenants.North : tenants.South;
            ends.Add(client.EndOfAsync(await client.SubmitAsync(
                $$"""{"systemId": "coelho-15", "demandMw": 2630, "priority": "{{name[6..]}}", "tags": ["{{name}}"]}""")));
        }

        await tenants.North.PostAsync($"{blocker}/cancel");

        Assert.Equal(
            ["south normal", "north urgent", "south low", "north normal", "north low"],
            (await Task.WhenAll(ends)).OrderBy(job => job["startedAt"].GetDateTimeOffset()).Select(job => job.Text("tags/0")));
    }

    [Fact]
    public async Task A_tenant_cannot_take_the_urgent_slot_for_ordinary_jobs_by_its_turn()
    {
        await using var service = await TestService.StartAsync([.. TwoTenants.Settings, "Dispatch:Workers=1"]);
        using var tenants = new TwoTenants(service.Address);
        await tenants.North.ProgressOfAsync(await tenants.North.SubmitAsync(ServiceClient.LongJob()));
        var ordinary = await tenants.South.SubmitAsync();

        await tenants.North.ProgressOfAsync(await tenants.North.SubmitAsync(LongUrgentJob));

        Assert.Equal("queued", (await tenants.South.GetAsync(ordinary)).Text("status"));
    }

    private static async Task AssertTheFirstFreeSlotIsSharedAsync(TestService api, int slots)
    {
        using var tenants = new TwoTenants(api.Address);
        for (var job = 0; job < 10; job++)
        {
            await tenants.North.SubmitAsync(LongUrgentJob);
        }

        var running = await Patience.UntilAsync(RunningAsync, page => page["items"].GetArrayLength() == slots);
        var small = await tenants.South.SubmitAsync();

        await tenants.North.PostAsync($"/v1/jobs/{running.Text("items/0/id")}/cancel");

        // The other nine never end, so it can only have had that one slot. Then the slot goes back.
        Assert.Equal("optimal", (await tenants.South.EndOfAsync(small)).Text("outcome"));
        await Patience.UntilAsync(RunningAsync, page => page["items"].GetArrayLength() == slots);

        Task<Reply> RunningAsync() => tenants.North.GetAsync("/v1/jobs?status=running");
    }
}
