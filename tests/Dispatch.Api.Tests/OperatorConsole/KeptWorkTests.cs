using System.Text.RegularExpressions;
using Dispatch.Api.Tests.Cli;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Dispatch.Api.Tests.OperatorConsole;

/// <summary>What the user has typed, chosen and dropped stays in the form.</summary>
public class KeptWorkTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Security = "Secure against the outage of any one line";

    [Fact]
    public async Task Settings_outlast_an_added_or_replaced_file_and_say_where_it_differs()
    {
        var grid = File.ReadAllText(Invocation.Example("four-bus.m"));
        await OpenAsync("new");
        await DropAsync("first.m", grid);
        await Field(Security).CheckAsync();
        await Field("Demand (MW)").FillAsync("200");
        await Field("Interval (minutes)").FillAsync("5");

        await DropAsync("second.m", grid);
        await Expect(Page.GetByText("Replaced by second.m")).ToBeVisibleAsync();
        await DropAsync("load.csv", "time,load\n08:00,150\n08:15,160\n");

        await Expect(Field("Demand (MW)")).ToHaveAccessibleDescriptionAsync(new Regex("Yours is kept.*2 intervals, 150–160 MW"));
        await Expect(Field("Demand (MW)")).ToHaveValueAsync("200");
        await Button("Use that as Demand (MW)").PressAsync("Enter");
        var request = await SubmitFormAsync();
        Assert.Equal("[150,160]", request.Text("demandMw"));
        Assert.Equal(5, request.Number("intervalMinutes"));
        Assert.True(request["allLineContingencies"].GetBoolean());
    }

    [Fact]
    public async Task The_form_outlasts_a_change_of_key_Back_and_a_reload_until_it_is_started_afresh()
    {
        await OpenAsync("new");
        await DropAsync("mine.csv", "id,minMw,maxMw,linear\nÄlv,0,100,10\nB,0,100,20\n");
        await Field("Älv online").UncheckAsync();
        await Field("Demand (MW)").FillAsync("70");
        await Field("Method").SelectOptionAsync("pso");
        await Field("Runs").FillAsync("3");

        await Button("API key").ClickAsync();
        await Page.RunAndWaitForResponseAsync(() => Button("Forget the key").ClickAsync(), "**/v1/imports*");
        await ExpectTheFormAsync();
        await Link("Jobs").ClickAsync();
        await Expect(Field("Outcome")).ToBeVisibleAsync();
        await Page.GoBackAsync();
        await ExpectTheFormAsync();
        await Page.ReloadAsync();
        await ExpectTheFormAsync();
        await SubmitFormAsync();
        await Expect(Figure("Total cost")).ToHaveTextAsync("1,400.00");
        await Page.GoBackAsync();
        await ExpectTheFormAsync();

        await Button("Start afresh").ClickAsync();
        await Expect(Field("Demand (MW)")).ToHaveValueAsync("2630");
        await Expect(Rows("units")).ToHaveCountAsync(15);

        async Task ExpectTheFormAsync()
        {
            await Expect(Button("Remove mine.csv")).ToBeVisibleAsync();
            await Expect(Field("Älv online")).Not.ToBeCheckedAsync();
            await Expect(Field("Demand (MW)")).ToHaveValueAsync("70");
            await Expect(Field("Runs")).ToBeVisibleAsync();
            await Expect(Field("Runs")).ToHaveValueAsync("3");
        }
    }

    [Fact]
    public async Task Demand_is_read_as_people_write_it_and_refused_where_that_is_open()
    {
        (string Typed, string Understood)[] readings =
        [
            ("2,630", "1 interval, 2,630 MW. The comma is read as a thousands separator."),
            ("2,630.5 2,700", "2 intervals, 2,630.5–2,700 MW"),
            ("500, 600", "2 intervals, 500–600 MW"),
            ("2.630,5", "1 interval, 2,630.5 MW"),
            ("2,630\n2,7", "2 intervals, 2.63–2.7 MW"),
            ("2 630\n2 700", "2 intervals, 2,630–2,700 MW"),
        ];
        await OpenAsync("new");
        var demand = Field("Demand (MW)");
        foreach (var (typed, understood) in readings)
        {
            await demand.FillAsync(typed);
            await Expect(demand).ToHaveAccessibleDescriptionAsync(new Regex(Regex.Escape(understood)));
        }

        foreach (var (typed, complaint) in new[] { ("500,600", "one number or several"), ("1.5 2,5", "some a decimal comma") })
        {
            await demand.FillAsync(typed);
            await Button("Solve").ClickAsync();
            await Expect(demand).ToHaveAccessibleDescriptionAsync(new Regex(complaint));
        }

        await demand.FillAsync("2,630");
        await Field("Time limit (s)").FillAsync("3,600");
        var request = await SubmitFormAsync();
        Assert.Equal(2630, request.Number("demandMw"));
        Assert.Equal(3600, request.Number("solver/timeLimitSeconds"));
    }

    [Fact]
    public async Task With_no_system_the_form_says_so_and_with_a_faulty_file_it_names_that()
    {
        var system = Field("Built-in or stored system");
        await OpenAsync("new?system=gone");
        await Button("Solve").ClickAsync();
        await Expect(system).ToHaveAccessibleDescriptionAsync(new Regex("No system is chosen"));
        await Expect(system).ToBeFocusedAsync();

        await DropAsync("mine.csv", "id,minMw,maxMw,linear\nG,0,lots,10\n");
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("cell C2");
        await Button("Solve").ClickAsync();
        await Expect(system).ToHaveAccessibleDescriptionAsync(new Regex("mine.csv cannot be used yet"));
    }
}
