using System.Text.RegularExpressions;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.Api.Tests.OperatorConsole;
using Dispatch.TestSupport;
using Dispatch.TestSupport.Service;
using Microsoft.AspNetCore.Http;

namespace Dispatch.Api.Tests.Security;

public sealed class BrowserEventTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task The_manuals_script_follows_a_job_with_a_key_from_a_page_of_another_origin()
    {
        var script = Regex.Match(File.ReadAllText(Path.Combine(Repository.Root, "docs", "api.md")), "(?s)```js\n(.*?)```").Groups[1].Value;
        await using var site = await LoopbackServer.StartAsync(context => context.Response.WriteAsync("A dashboard"));
        await using var service = await TestService.StartAsync(
            [.. TwoTenants.Settings, $"Dispatch:CorsOrigins:0={site.Address.GetLeftPart(UriPartial.Authority)}"]);
        using var tenants = new TwoTenants(service.Address);
        var job = await tenants.North.SubmitAsync(ServiceClient.LongJob());
        await tenants.North.ProgressOfAsync(job);
        await Page.GotoAsync($"{site.Address}");

        // The job is canceled only once progress has come, so the events cannot have been held back until the end.
        var statuses = await Page.EvaluateAsync<string[]>(
            $$$"""
            async ([url, key]) => {
              {{{script}}}
              const statuses = [];
              await followJob(url, key, (name, data) => name === "status"
                ? statuses.push(data.status)
                : fetch(`${url}/cancel`, {method: "POST", headers: {"X-Api-Key": key}}));
              return statuses;
            }
            """,
            (string[])[$"{new Uri(service.Address, job)}", TwoTenants.NorthKey.Secret]);

        Assert.Equal(["running", "canceled"], statuses);
    }
}
