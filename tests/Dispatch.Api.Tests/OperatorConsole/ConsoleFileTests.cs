using Dispatch.Api.Tests.Fixtures;

namespace Dispatch.Api.Tests.OperatorConsole;

public class ConsoleFileTests
{
    [Fact]
    public async Task The_console_is_served_under_a_strict_policy_with_its_library_and_templates()
    {
        await using var service = await TestService.StartAsync();
        var client = service.Client;

        var policy = (await client.GetAsync("/")).Expect(200).Headers["Content-Security-Policy"];
        var script = (await client.GetAsync("/console/js/main.js")).Expect(200);

        Assert.StartsWith("default-src 'none'; script-src 'self'; style-src 'self';", policy, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"unsafe|\*|https?:|data:", policy);
        Assert.Equal("text/javascript; charset=utf-8", script.Headers["Content-Type"]);
        Assert.Contains("MIT License", (await client.GetAsync("/console/vendor/uplot/LICENSE")).Body, StringComparison.Ordinal);
        (await client.GetAsync("/console/js/main.js", ("If-None-Match", script.Headers["ETag"]))).Expect(304);
        (await client.GetAsync("/console/examples/fleet.xlsx")).Expect(200);
        (await client.GetAsync("/console/Dispatch.Api.dll")).Expect(404, "notFound");
    }
}
