using System.Collections.Concurrent;
using System.Text;
using Dispatch.TestSupport.Service;
using Microsoft.Playwright;

namespace Dispatch.Api.Tests.OperatorConsole;

/// <summary>Gives a test a fresh tab, and fails it if a script throws or the page breaks its Content-Security-Policy.</summary>
[Collection(typeof(SharedChromium))]
public abstract class BrowserTest(Chromium chromium) : IAsyncLifetime
{
    private readonly ConcurrentQueue<string> pageErrors = [];
    private IPage? page;

    protected IPage Page => page ?? throw new InvalidOperationException("The test has not begun.");

    protected ServiceClient Api => chromium.Service?.Client ?? throw new InvalidOperationException("The test has not begun.");

    public async ValueTask InitializeAsync()
    {
        Assert.SkipWhen(chromium.Browser is null, "Chromium is not installed. Put it on the PATH, or name it in DISPATCH_CHROMIUM.");
        page = await chromium.Browser.NewPageAsync();
        page.SetDefaultTimeout((float)Patience.Limit.TotalMilliseconds);
        page.PageError += (_, error) => pageErrors.Enqueue(error);
        page.Console += (_, message) =>
        {
            // The browser also logs each refusal by the API, which the page goes on to show.
            if (message.Type == "error" && !message.Text.StartsWith("Failed to load resource", StringComparison.Ordinal))
            {
                pageErrors.Enqueue(message.Text);
            }
        };
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await (page?.CloseAsync() ?? Task.CompletedTask);
        Assert.Empty(pageErrors);
    }

    protected Task OpenAsync(string route) => Page.GotoAsync($"{Api.Address}#/{route}");

    protected async Task OpenJobAsync(string request) => await OpenAsync($"jobs/{(await Api.SolveAsync(request)).Text("id")}");

    protected ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    protected ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    protected ILocator Figure(string name) => Page.Locator($"dt:text-is('{name}') + dd");

    protected ILocator Rows(string table) => Field($"Table of {table}").Locator("tbody tr");

    protected Task DropAsync(string name, string text) => Page.SetInputFilesAsync(
        "input[type=file]", new FilePayload { Name = name, MimeType = "application/octet-stream", Buffer = Encoding.UTF8.GetBytes(text) });
}
