using System.Text;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Systems;

public sealed class SystemTests
{
    private const string OneUnit = """{"name": "North", "units": [{"id": "A", "minMw": 0, "maxMw": 100, "cost": {"linear": 10}}]}""";

    [Theory, BothStores]
    public async Task A_stored_system_is_read_listed_and_solved(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);
        var client = service.Client;
        var older = (await client.PostAsync("/v1/systems", OneUnit)).Expect(201);
        var newer = (await client.PostAsync("/v1/systems?name=South", OneUnit)).Expect(201);

        Assert.Empty(older["warnings"].EnumerateArray());
        Assert.Equal(100, (await client.GetAsync(older.Headers["Location"])).Number("system/units/0/maxMw"));
        Assert.Equal(500, (await client.SolveAsync(JobOn(older))).Number("result/totalCost"), 1e-6);

        var firstPage = await client.GetAsync("/v1/systems?limit=1");
        Assert.Contains("coelho-15", firstPage.Each("items", "id"));
        Assert.Equal(newer.Text("id"), firstPage.Each("items", "id")[^1]);
        Assert.Equal(["North"], (await client.GetAsync(firstPage.Text("nextLink"))).Each("items", "name"));
    }

    [Theory, BothStores]
    public async Task Deleting_a_system_does_not_harm_the_jobs_that_name_it(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store, "Dispatch:Workers=1");
        var client = service.Client;
        var system = await client.PostAsync("/v1/systems", OneUnit);
        var blocker = await client.SubmitAsync(ServiceClient.LongJob());
        var queued = await client.SubmitAsync(JobOn(system));

        (await client.DeleteAsync(system.Headers["Location"])).Expect(204);
        await client.PostAsync($"{blocker}/cancel");

        (await client.GetAsync(system.Headers["Location"])).Expect(404, "notFound");
        Assert.Equal("/systemId", (await client.PostAsync("/v1/jobs", JobOn(system))).Expect(400).Text("errors/0/pointer"));
        Assert.Equal(500, (await client.EndOfAsync(queued)).Number("result/totalCost"), 1e-6);
        var repeated = await client.SolveAsync((await client.GetAsync($"{queued}/request")).Body);
        Assert.Equal(500, repeated.Number("result/totalCost"), 1e-6);
    }

    [Fact]
    public async Task A_built_in_system_tells_its_usual_demand_and_cannot_be_deleted()
    {
        await using var service = await TestService.StartAsync();

        var entry = await service.Client.GetAsync("/v1/systems/coelho-15");

        Assert.Equal(2630, entry.Number("usualDemandMw"));
        Assert.Equal(15, entry["system/units"].GetArrayLength());
        (await service.Client.DeleteAsync("/v1/systems/coelho-15")).Expect(409, "builtInSystem");
    }

    [Fact]
    public async Task A_form_may_carry_the_file()
    {
        await using var service = await TestService.StartAsync();
        using var form = new MultipartFormDataContent
        {
            { new StringContent("id,minMw,maxMw,linear,constant\nA,0,100,10,7\n", Encoding.UTF8, "text/csv"), "files", "units.csv" },
        };

        var system = (await service.Client.SendAsync(HttpMethod.Post, "/v1/systems", form)).Expect(201);

        Assert.Equal(507, (await service.Client.SolveAsync(JobOn(system))).Number("result/totalCost"), 1e-6);
    }

    private static string JobOn(Reply system) => $$"""{"systemId": "{{system.Text("id")}}", "demandMw": 50}""";
}
