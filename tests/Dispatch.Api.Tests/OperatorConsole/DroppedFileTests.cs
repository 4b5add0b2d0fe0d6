using System.Collections.Concurrent;
using Dispatch.Api.Tests.Cli;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Dispatch.Api.Tests.OperatorConsole;

public class DroppedFileTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Units = "id,minMw,maxMw,quadratic,linear,constant\nA,0,100,0,10,0\nB,0,100,0,20,0\n";

    private ILocator Alerts => Page.GetByRole(AriaRole.Alert);

    [Fact]
    public async Task A_file_takes_the_place_of_an_older_one_of_its_kind_and_only_it_is_judged()
    {
        await OpenAsync("new");
        await DropAsync("units-1.csv", Units.Replace("A,0,100", "A,0,lots", StringComparison.Ordinal));
        await Expect(Alerts).ToContainTextAsync("lots");
        await DropAsync("load-1.csv", "demandMw\n50\nmuch\n60\n");
        await Expect(Button("Remove load-1.csv")).ToBeVisibleAsync();

        await DropAsync("units-2.csv", Units);
        await Expect(Alerts).ToContainTextAsync("much");
        await DropAsync("zones.csv", "id,fromMw,toMw\nA,20,30\n");
        await Expect(Button("Remove zones.csv")).ToBeVisibleAsync();
        await DropAsync("losses.csv", "0.001,0\n0,0.001\nbaseMva,100\n");
        await Expect(Button("Remove losses.csv")).ToBeVisibleAsync();
        await DropAsync("load-2.csv", "demandMw\n50\n60\n");

        await Expect(Field("Demand (MW)")).ToHaveValueAsync("50 60");
        await Expect(Alerts).ToHaveCountAsync(0);
        await Expect(Page.Locator(".file s")).ToHaveTextAsync(["units-1.csv", "load-1.csv"]);
        await Expect(Panel("As it was read")).ToContainTextAsync("Losses by a B matrix");
        await Expect(Rows("units").First).ToContainTextAsync("20–30");
    }

    [Fact]
    public async Task A_table_of_demand_overrides_a_workbook_and_a_request_without_a_system_adds_to_it()
    {
        await OpenAsync("new");
        await Page.SetInputFilesAsync("input[type=file]", Invocation.Example("fleet.xlsx"));
        await Expect(Rows("units")).ToHaveCountAsync(5);
        await DropAsync("load.csv", "demandMw\n700\n800\n");
        await Expect(Field("Demand (MW)")).ToHaveValueAsync("700 800");

        await DropAsync("rules.json", """{"demandMw": 1, "conditions": {"Combined cycle": {"online": false}}}""");
        await Expect(Field("Combined cycle online")).Not.ToBeCheckedAsync();
        await Expect(Field("Demand (MW)")).ToHaveValueAsync("700 800");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_request_in_JSON_takes_its_demand_from_a_table_dropped_with_it(bool isStored)
    {
        const string Fleet = """
            {"units": [{"id": "A", "minMw": 0, "maxMw": 100, "cost": {"linear": 10}}, {"id": "B", "minMw": 0, "maxMw": 99, "cost": {}}]}
            """;
        var id = isStored ? (await Api.PostAsync("/v1/systems", Fleet)).Expect(201).Text("id") : null;
        var system = isStored ? $"\"SystemID\": \"{id}\"" : $"\"system\": {Fleet}";
        await OpenAsync("new");
        await Page.SetInputFilesAsync("input[type=file]", [
            Payload("job.json", $$$"""{"conditions": {"B": {"online": false}}, "demandMw": 1, {{{system}}} }"""),
            Payload("load.csv", "demandMw\n\"20.5\"\n29.5\n"),
        ]);
        await Expect(Field("Demand (MW)")).ToHaveValueAsync("20.5 29.5");

        var request = await SubmitFormAsync();

        await Expect(Figure("Total cost")).ToHaveTextAsync("500.00");
        Assert.Equal(id, request.Has("systemId") ? request.Text("systemId") : null);
    }

    [Fact]
    public async Task The_user_picks_the_column_where_a_file_leaves_it_open()
    {
        await OpenAsync("new");
        await DropAsync("fleet.csv", "id,minMw,Baujahr,Leistung,linear\nA,0,1990,100,10\n");
        await Field("Column for maxMw").SelectOptionAsync(new SelectOptionValue { Label = "Leistung" });
        await Button("Use this").PressAsync("Enter");
        await Expect(Panel("In this job")).ToContainTextAsync("capacity online100 MW");

        await DropAsync("day.csv", "time,Plan,Ist\n08:00,50,55\n09:00,60,65\n");
        await AnswerAsync("Plan");
        await Expect(Field("Demand (MW)")).ToHaveValueAsync("50 60");
        await Button("Undo Plan=demandMw").PressAsync("Enter");
        await AnswerAsync("Ist");
        await Expect(Field("Demand (MW)")).ToHaveValueAsync("55 65");

        await SubmitFormAsync();
        await Expect(Figure("Total cost")).ToHaveTextAsync("1,200.00");

        async Task AnswerAsync(string heading)
        {
            await Field("Column for demandMw").SelectOptionAsync(new SelectOptionValue { Label = heading });
            await Button("Use this").PressAsync("Enter");
        }
    }

    [Fact]
    public async Task Files_are_stored_only_when_asked_and_a_stored_system_can_be_used_and_deleted()
    {
        ConcurrentQueue<string> writes = [];
        Page.Request += (_, request) =>
        {
            if (request.Method != "GET")
            {
                writes.Enqueue(new Uri(request.Url).AbsolutePath);
            }
        };
        await OpenAsync("new");
        await DropAsync("keep.json", """{"name": "Kept", "units": [{"id": "K", "minMw": 0, "maxMw": 9, "cost": {}}]}""");
        await Expect(Rows("units")).ToHaveCountAsync(1);
        Assert.Equal(["/v1/imports"], writes.Distinct());

        await Button("Store this system").ClickAsync();
        await Expect(Page.GetByText("It is stored as Kept.")).ToBeVisibleAsync();
        await Link("Systems").ClickAsync();
        await Link("Kept").ClickAsync();
        await Expect(Field("K online")).ToBeVisibleAsync();

        await Page.GoBackAsync();
        Page.Dialog += (_, dialog) => dialog.AcceptAsync();
        await Button("Delete Kept").PressAsync("Enter");
        await Expect(Link("Kept")).ToHaveCountAsync(0);
        Assert.DoesNotContain("Kept", (await Api.GetAsync("/v1/systems")).Body, StringComparison.Ordinal);
    }
}
