using System.Text.RegularExpressions;
using static Microsoft.Playwright.Assertions;

namespace Dispatch.Api.Tests.OperatorConsole;

public class ChangeJobTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Earlier = """
        {"system": {"name": "Mine", "units": [{"id": "__proto__", "minMw": 0, "maxMw": 100, "cost": {"linear": 10}},
                                              {"id": "Mid", "minMw": 0, "maxMw": 100, "cost": {"linear": 20}},
                                              {"id": "Peak", "minMw": 0, "maxMw": 300, "cost": {"linear": 50}}]},
         "demandMw": [100, 100], "conditions": {"Mid": {"maxMw": [30, 80]}}, "penaltyPrices": {"unservedPerMwh": 900}}
        """;

    [Fact]
    public async Task A_table_of_demand_changes_the_demand_and_nothing_else()
    {
        await OpenAsync($"new/{await SolveAsync(Earlier)}");
        await DropAsync("load.csv", "demandMw\n150\n160\n");
        await Expect(Field("Demand (MW)")).ToHaveValueAsync("150 160");
        await Expect(Panel("In this job")).ToContainTextAsync("Midat most 30–80 MW");

        var request = await SubmitFormAsync();

        // 1,000 + 600 + 1,000 in the first hour, and 1,000 + 1,200 in the second.
        await Expect(Figure("Total cost")).ToHaveTextAsync("4,800.00");
        Assert.Equal("Mine", request.Text("system/name"));
        Assert.Equal(900, request.Number("penaltyPrices/unservedPerMwh"));
    }

    [Fact]
    public async Task A_new_table_of_units_keeps_the_conditions_and_removing_it_brings_the_old_units_back()
    {
        await OpenAsync($"new/{await SolveAsync(Earlier)}");
        await DropAsync("units.csv", "id,minMw,maxMw,linear\nMid,0,100,20\nNew,0,100,40\n");
        await Expect(Rows("units")).ToHaveCountAsync(2);
        await Expect(Panel("In this job")).ToContainTextAsync("capacity online130–180 MW");

        await Button("Remove units.csv").ClickAsync();
        await Expect(Panel("In this job")).ToContainTextAsync("capacity online430–480 MW");
    }

    [Fact]
    public async Task Units_are_taken_offline_and_derated_and_demand_is_scaled_by_keyboard()
    {
        await OpenAsync($"new/{await SolveAsync(Earlier)}");
        await Field("__proto__ online").PressAsync("Space");
        await Field("Derate Mid to (MW)").FillAsync("half");
        await Button("Solve").ClickAsync();
        await Expect(Page.GetByText("Its derating, 'half', is not a number.")).ToBeVisibleAsync();
        await Field("Derate Mid to (MW)").FillAsync("50");
        await Field("Scale demand to (%)").FillAsync("110");

        await Expect(Panel("In this job")).ToContainTextAsync(
            new Regex("demand2 intervals, 110 MW.*capacity online330–350 MW.*Midat most 30–50 MW.*__proto__offline"));
        var request = await SubmitFormAsync();

        // 30·20 + 80·50 in the first hour, and 50·20 + 60·50 in the second.
        await Expect(Figure("Total cost")).ToHaveTextAsync("8,600.00");
        Assert.Equal("[110,110]", request.Text("demandMw"));
    }

    [Fact]
    public async Task Demand_by_bus_is_scaled_at_every_bus_and_gives_way_to_a_table()
    {
        var id = await SolveAsync("""
            {"system": {"units": [{"id": "G", "bus": "A", "minMw": 0, "maxMw": 500, "cost": {"linear": 1}}],
                        "network": {"baseMva": 100, "buses": [{"id": "A", "demandMw": 40}, {"id": "B", "demandMw": 1}],
                                    "lines": [{"id": "AB", "from": "A", "to": "B", "reactance": 0.1}]}},
             "busDemandMw": {"B": [60, 160]}}
            """);
        await OpenAsync($"new/{id}");
        await Field("Scale demand to (%)").FillAsync("50");
        await SubmitFormAsync();
        await Expect(Figure("Demand")).ToHaveTextAsync("50–100");

        await Page.GoBackAsync();
        await DropAsync("load.csv", "demandMw\n20\n40\n");
        await Expect(Field("Demand (MW)")).ToHaveValueAsync("20 40");
        await SubmitFormAsync();
        await Expect(Figure("Demand")).ToHaveTextAsync("10–20");
    }
}
