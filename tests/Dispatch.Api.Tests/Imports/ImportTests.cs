using System.Text;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Imports;

public sealed class ImportTests
{
    private const string Units = "id,minMw,maxMw,linear,Owner\nA,0,500,10,us\n";

    [Fact]
    public async Task Files_become_a_request_that_solves_and_nothing_is_stored()
    {
        await using var service = await TestService.StartAsync();
        var client = service.Client;
        var systemsBefore = (await client.GetAsync("/v1/systems")).Body;

        var imported = (await PostAsync(client, "/v1/imports?name=North", "time,load\n00:00,100\n00:30,200\n")).Expect(200);

        Assert.Equal("North", imported.Text("request/system/name"));
        Assert.Contains("unusedColumn", imported.Each("warnings", "code"));
        Assert.Equal(systemsBefore, (await client.GetAsync("/v1/systems")).Body);
        Assert.Empty((await client.GetAsync("/v1/jobs"))["items"].EnumerateArray());
        Assert.Equal(1500, (await client.SolveAsync(imported["request"].GetRawText())).Number("result/totalCost"), 1e-6);
    }

    [Fact]
    public async Task A_fault_names_its_place()
    {
        await using var service = await TestService.StartAsync();
        var client = service.Client;

        var table = await PostAsync(client, "/v1/imports", "time,load\n00:00,100\n00:30,much\n");
        var json = await client.PostAsync("/v1/imports", """{"system": {"units": [{"id": "A", "minMw": 9, "maxMw": 1, "cost": {}}]}}""");

        Assert.Equal("d.csv, cell B3", table.Expect(400, "invalid").Text("errors/0/pointer"));
        Assert.Equal("/system/units/0/minMw", json.Expect(400, "invalid").Text("errors/0/pointer"));
    }

    [Theory]
    [InlineData("/v1/imports", 200, "request/demandMw/0")]
    [InlineData("/v1/systems", 201, "usualDemandMw/0")]
    public async Task A_question_lists_its_answers_and_one_of_them_settles_it(string path, int status, string firstDemand)
    {
        const string Demand = "time,Plan A&B,Metered\n00:00,105,100\n01:00,115,110\n";
        await using var service = await TestService.StartAsync();

        var asked = (await PostAsync(service.Client, path, Demand)).Expect(400, "invalid");
        var answer = $"{asked.Text("questions/0/option")}={Uri.EscapeDataString(asked.Text("questions/0/candidates/0/value"))}";
        var settled = (await PostAsync(service.Client, $"{path}?{answer}&column=Owner=ignore", Demand)).Expect(status);

        Assert.Equal(asked.Text("errors/0/pointer"), asked.Text("questions/0/pointer"));
        Assert.Equal(["Plan A&B", "Metered"], asked.Each("questions/0/candidates", "label").Take(2));
        Assert.Equal(105, settled.Number(firstDemand));
        Assert.DoesNotContain("Owner", settled.Body, StringComparison.Ordinal);
    }

    private static async Task<Reply> PostAsync(ServiceClient client, string path, string demand)
    {
        using var form = new MultipartFormDataContent
        {
            { new StringContent(Units, Encoding.UTF8, "text/csv"), "files", "units.csv" },
            { new StringContent(demand, Encoding.UTF8, "text/csv"), "files", "d.csv" },
        };
        return await client.SendAsync(HttpMethod.Post, path, form);
    }
}
