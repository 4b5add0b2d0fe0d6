using Dispatch.Api.Security;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Dispatch.Api.Tests.OperatorConsole;

public class JobListTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task A_job_appears_by_itself_and_is_canceled_from_the_list()
    {
        await Api.SolveAsync();
        await OpenAsync("jobs");
        await Field("Tag").FillAsync("long");
        await Expect(Page.GetByText("No job matches")).ToBeVisibleAsync();

        var path = await Api.SubmitAsync(ServiceClient.LongJob(more: """, "tags": ["long"]"""));
        await Expect(Rows("jobs")).ToContainTextAsync("running");
        await Expect(Rows("jobs").GetByRole(AriaRole.Progressbar)).ToBeVisibleAsync();
        await Button("Cancel coelho-15").ClickAsync();

        await Expect(Rows("jobs")).ToContainTextAsync("canceled");
        Assert.Equal("canceled", (await Api.GetAsync(path)).Text("status"));
        await Field("Status").SelectOptionAsync("succeeded");
        await Expect(Rows("jobs")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_running_job_shows_its_convergence_and_keeps_its_schedule_when_canceled()
    {
        await OpenAsync((await Api.SubmitAsync(ServiceClient.LongJob()))["/v1/".Length..]);

        await Expect(Figure("Best so far")).ToContainTextAsync("32,");
        await Expect(Page.Locator(".u-legend").GetByText("Best schedule")).ToBeVisibleAsync();
        await Button("Cancel").ClickAsync();

        await Expect(Page.GetByText("The job was canceled.")).ToBeVisibleAsync();
        await Expect(Rows("units")).ToHaveCountAsync(15);
    }

    [Fact]
    public async Task A_service_with_keys_asks_for_one_until_it_is_right()
    {
        var key = ApiKey.Create();
        await using var service = await TestService.StartAsync(
            key.Settings("console", "acme", KeyAccess.Write).Select(setting => setting.Replace("__", ":")));
        await Page.GotoAsync($"{service.Address}");

        await Field("Key or token").FillAsync("wrong");
        await Page.Keyboard.PressAsync("Enter");
        await Expect(Page.GetByText("does not accept the key")).ToBeVisibleAsync();
        await Field("Key or token").FillAsync(key.Secret);
        await Page.Keyboard.PressAsync("Enter");
        await Expect(Page.GetByText("No jobs yet")).ToBeVisibleAsync();

        await Page.ReloadAsync();
        await Expect(Page.GetByText("No jobs yet")).ToBeVisibleAsync();
        await Button("API key").ClickAsync();
        await Button("Forget the key").ClickAsync();
        await Expect(Page.GetByText("This service needs a key.")).ToBeVisibleAsync();
    }
}
