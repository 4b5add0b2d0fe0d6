using static Microsoft.Playwright.Assertions;

namespace Dispatch.Api.Tests.OperatorConsole;

public class MarketViewTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Awards_curtailment_and_state_of_charge_are_shown_by_unit_and_over_time()
    {
        // First, wind serves 50 MW and charges 20 MW, which leaves 30 of its 100 MW unused. Only gas may hold the reserve, at 2.
        await OpenJobAsync("""
            {"system": {
               "units": [{"id": "Wind", "minMw": 0, "maxMw": 100, "cost": {}},
                         {"id": "Gas", "minMw": 0, "maxMw": 99, "cost": {"linear": 40}}],
               "storage": [{"id": "Bat", "maxChargeMw": 20, "maxDischargeMw": 20, "maxEnergyMwh": 50, "initialEnergyMwh": 0}]},
             "demandMw": [50, 40], "conditions": {"Wind": {"availableMw": [100, 0]}},
             "reserves": [{"id": "spin", "direction": "up", "requirementMw": 15, "eligibleUnits": ["Gas"],
                           "offers": {"Gas": {"pricePerMwh": 2}}}]}
            """);

        await Expect(Figure("Curtailed")).ToHaveTextAsync("30.00");
        await Expect(Panel("Units").Locator("th:nth-child(5), th:nth-child(6)")).ToHaveTextAsync(["Curtailed MW", "Reserve spin MW"]);
        await Expect(Rows("units").Locator("td:nth-child(5), td:nth-child(6)")).ToHaveTextAsync(["30.00", "–", "–", "15.00"]);
        (string Title, string Legend)[] charts =
        [
            ("Reserve awards", "spin awarded15.00spin required15.00"), ("Reserve prices", "spin2.00"),
            ("Curtailment", "Wind30.00"), ("State of charge", "Bat20.00"),
        ];
        foreach (var (title, legend) in charts)
        {
            await Panel(title).Locator(".u-over").HoverAsync(new() { Position = new() { X = 20, Y = 20 } });
            await Expect(Panel(title).Locator(".u-legend")).ToContainTextAsync(legend);
        }
    }

    [Fact]
    public async Task A_changed_job_is_shown_beside_the_one_that_it_came_from()
    {
        await OpenJobAsync("""
            {"system": {"units": [{"id": "Dear", "minMw": 0, "maxMw": 100, "cost": {"linear": 30}},
                                  {"id": "Cheap", "minMw": 0, "maxMw": 100, "cost": {"linear": 10}}]},
             "demandMw": [40, 80], "intervalMinutes": 30}
            """);
        await Link("Change and solve again").ClickAsync();
        await Field("Scale demand to (%)").FillAsync("150");
        await SubmitFormAsync();
        await Link("See what changed").PressAsync("Enter");

        // Half an hour each of 60 and 120 MW: 80 MWh at 10, and 10 MWh at 30.
        await Expect(Rows("totals").First.Locator("td")).ToHaveTextAsync(["Total cost", "600.00", "1,100.00", "+500.00"]);
        await Expect(Rows("outputs")).ToHaveTextAsync(["Cheap60.0080.00+20.00", "Dear0.0010.00+10.00"]);
        await Expect(Rows("prices")).ToHaveTextAsync(["010.0010.000.00", "110.0030.00+20.00"]);
        await Link("Swap A and B").ClickAsync();
        await Expect(Rows("totals").First).ToContainTextAsync("-500.00");
    }
}
