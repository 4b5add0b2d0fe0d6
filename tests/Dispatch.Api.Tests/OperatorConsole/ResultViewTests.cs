using System.Text.Json;
using System.Text.RegularExpressions;
using Dispatch.Api.Tests.Cli;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Dispatch.Api.Tests.OperatorConsole;

public class ResultViewTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task A_unit_is_drawn_against_its_limits_ramp_window_and_zones()
    {
        await OpenJobAsync("""
            {"system": {"units": [{"id": "constructor", "minMw": 100, "maxMw": 500, "cost": {"linear": 10},
               "ramp": {"previousMw": 450, "upMwPerHour": 100, "downMwPerHour": 200}, "prohibitedZones": [{"fromMw": 120, "toMw": 160}]}]},
             "demandMw": [250, 200], "intervalMinutes": 30, "conditions": {"constructor": {"previousMw": 220, "maxMw": [300, 280]}}}
            """);
        var range = Rows("units").GetByRole(AriaRole.Img);

        await Expect(range).ToHaveAccessibleNameAsync("Limits 100 to 300 MW; ramp window 120.00 to 270.00 MW; zone 120 to 160 MW");
        await Expect(range.Locator(".mark-point")).ToHaveAttributeAsync("style", "left: 75%;");
        await Expect(range.Locator(".mark-zone")).ToHaveAttributeAsync("style", "left: 10%; width: 20%;");
        await Field("Interval").PressAsync("ArrowRight");
        await Expect(range).ToHaveAccessibleNameAsync("Limits 100 to 280 MW; ramp window 150.00 to 280.00 MW; zone 120 to 160 MW");
    }

    [Fact]
    public async Task A_day_opens_at_its_peak_with_a_large_fleet_stacked_by_cost()
    {
        // Eighteen units of 10 MW at 1 to 18 per MWh run flat out at the peak, so each of the six bands holds three.
        var units = Enumerable.Range(1, 18).Select(k => new { id = $"G{k}", minMw = 0, maxMw = 10, cost = new { linear = k } });
        await OpenJobAsync(JsonSerializer.Serialize(new { system = new { units }, demandMw = new[] { 0, 180, 0 } }));

        await Expect(Page.Locator(".interval-bar")).ToContainTextAsync(new Regex(@"Interval 1Demand 180\.00 MW.*Cost 1,710\.00 per hour"));
        await Expect(Page.Locator(".u-legend")).ToContainTextAsync(new Regex(@"3 units, 16\.00–18\.00 per MWh.*3 units, 1\.00–3\.00"));
        await Button("Later interval").ClickAsync();
        await Expect(Page.Locator(".interval-bar")).ToContainTextAsync("Interval 2Demand 0.00 MW");
    }

    [Fact]
    public async Task Charges_and_emissions_are_totalled()
    {
        await OpenJobAsync("""
            {"system": {"units": [{"id": "G", "minMw": 0, "maxMw": 90, "cost": {"linear": 10}, "emissions": {"co2": {"linear": 2}}}]},
             "demandMw": 50, "emissionPolicies": {"co2": {"pricePerMass": 3}}}
            """);

        await Expect(Rows("emissions").Locator("td")).ToHaveTextAsync(["co2", "100.00", "300.00", "–"]);
        await Expect(Rows("charges")).ToHaveTextAsync(["Units500.00", "Emission charges300.00", "Objective800.00"]);
    }

    [Fact]
    public async Task A_long_horizon_is_loaded_a_stretch_at_a_time()
    {
        var demandMw = string.Join(',', Enumerable.Range(100, 800));
        await OpenJobAsync($$$"""
            {"system": {"units": [{"id": "G", "minMw": 0, "maxMw": 2000, "cost": {"linear": 1}, "ramp": {"upMwPerHour": 5}}]},
             "demandMw": [{{{demandMw}}}], "solver": {"timeLimitSeconds": 3600}}
            """);

        await Field("Interval").FillAsync("744");

        await Expect(Page.GetByText("The chart shows intervals 744 to 799")).ToBeVisibleAsync();
        await Expect(Rows("units")).ToContainTextAsync("844.00");
        await Expect(Rows("units").GetByRole(AriaRole.Img))
            .ToHaveAccessibleNameAsync("Limits 0 to 2,000 MW; ramp window 0.00 to 848.00 MW");
    }

    [Fact]
    public async Task Ten_thousand_buses_are_ranked_paged_and_searched()
    {
        // Each bus draws 1 MW from a hub. The line to the last carries half that, so its own unit makes the rest at 50.
        var spokes = Enumerable.Range(1, 9999).ToList();
        await OpenJobAsync(JsonSerializer.Serialize(new
        {
            solver = new { timeLimitSeconds = 3600 },
            system = new
            {
                units = new[] { (Bus: "0", Price: 10), (Bus: "9999", Price: 50) }
                    .Select(unit => new { id = unit.Bus, bus = unit.Bus, minMw = 0, maxMw = 20_000, cost = new { linear = unit.Price } }),
                network = new
                {
                    baseMva = 100,
                    buses = spokes.Prepend(0).Select(bus => new { id = $"{bus}", demandMw = 1 }),
                    lines = spokes.Select(
                        bus => new { id = $"L{bus}", from = "0", to = $"{bus}", reactance = 0.1, limitMw = bus == 9999 ? 0.5 : 4 }),
                },
            },
        }));

        await Expect(Rows("lines").First.Locator("td")).ToHaveTextAsync(["L9999", "0 → 9999", "0.5", "100.0", "", "40.00"]);
        await Expect(Rows("buses").First.Locator("td")).ToHaveTextAsync(["9999", "1.0", "50.00", "", "40.00"]);
        await Expect(Page.GetByText("1–20 of 10,000")).ToBeVisibleAsync();
        await Button("Bus").ClickAsync();
        await Button("Next").Last.ClickAsync();
        await Expect(Rows("buses").First.Locator("td").First).ToHaveTextAsync("20");
        await Field("Find lines").FillAsync("l4321");
        await Expect(Rows("lines")).ToHaveCountAsync(1);
    }

    [Fact]
    public async Task Names_stay_text()
    {
        const string Name = "<img src=x><b>bold</b>";
        await OpenJobAsync($$$"""
            {"system": {"name": "{{{Name}}}", "units": [{"id": "{{{Name}}}", "minMw": 0, "maxMw": 9, "cost": {"linear": 1}}]},
             "demandMw": [1, 2], "tags": ["{{{Name}}}"]}
            """);

        await Expect(Page.Locator("h1")).ToHaveTextAsync(Name);
        await Expect(Page.Locator(".u-legend")).ToContainTextAsync(Name);
        await Expect(Rows("units")).ToContainTextAsync(Name);
        await Expect(Page.Locator("main img, main b")).ToHaveCountAsync(0);
        await OpenAsync("jobs");
        await Expect(Rows("jobs").First).ToContainTextAsync(Name);
        await Expect(Page.Locator("main img, main b")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task No_view_is_wider_than_a_phone()
    {
        var id = await SolveAsync(File.ReadAllText(Invocation.Example("day-ahead.json")));
        await Page.SetViewportSizeAsync(360, 700);

        (string Route, string Table)[] views =
        [
            ($"jobs/{id}", "lines"), ($"difference/{id}?from={id}", "totals"), ($"new/{id}", "units"),
            ("jobs", "jobs"), ("compare", "units"),
        ];
        foreach (var (route, table) in views)
        {
            await OpenAsync(route);
            await Expect(Rows(table).First).ToBeVisibleAsync();
            Assert.InRange(await Page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 0, 360);
        }
    }
}
