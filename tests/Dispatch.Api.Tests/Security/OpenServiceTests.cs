using Dispatch.Api.Settings;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Security;

public sealed class OpenServiceTests
{
    private const string Listed = "https://ems.example.com";

    [Theory]
    [InlineData("urls=http://0.0.0.0:0")]
    [InlineData("urls=http://*:0")]
    [InlineData("urls=http://127.0.0.1:0;http://[::]:0")]
    [InlineData("Kestrel:Endpoints:Any:Url=http://0.0.0.0:0")]
    public async Task Without_keys_it_will_not_listen_on_the_network(string address)
    {
        var refusal = await Assert.ThrowsAsync<SettingsException>(() => TestService.StartAsync(address));

        Assert.Contains("Dispatch:AllowAnonymousNetworkAccess=true", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Without_keys_it_answers_only_to_loopback_names()
    {
        await using var service = await TestService.StartAsync();

        (await service.Client.GetAsync("/v1/jobs", ("Host", "rebound.example.com"))).Expect(400, "hostNotAllowed");
        (await service.Client.GetAsync("/v1/jobs", ("Host", "127.0.0.1.example.com"))).Expect(400, "hostNotAllowed");
        (await service.Client.GetAsync("/v1/jobs", ("Host", "localhost:5080"))).Expect(200);
        (await service.Client.GetAsync("/v1/jobs", ("Host", "[::1]:5080"))).Expect(200);
    }

    [Fact]
    public async Task Told_in_so_many_words_it_answers_to_any_name()
    {
        await using var service = await TestService.StartAsync("Dispatch:AllowAnonymousNetworkAccess=true");

        Assert.Equal(200, (await service.Client.GetAsync("/v1/jobs", ("Host", "dispatch.example.com"))).Status);
    }

    [Fact]
    public async Task Only_its_own_pages_and_listed_origins_may_write()
    {
        await using var service = await TestService.StartAsync($"Dispatch:CorsOrigins:0={Listed}");

        (await WriteAsync(("Origin", "https://other.example.com"))).Expect(403, "crossSiteWrite");
        (await WriteAsync(("Origin", "null"))).Expect(403, "crossSiteWrite");
        (await WriteAsync(("Origin", "http://127.0.0.1:1"), ("Sec-Fetch-Site", "same-site"))).Expect(403, "crossSiteWrite");
        (await WriteAsync(("Origin", $"http://{service.Address.Authority}"))).Expect(202);
        var listed = (await WriteAsync(("Origin", Listed), ("Sec-Fetch-Site", "cross-site"))).Expect(202);
        Assert.Equal(Listed, listed.Headers["Access-Control-Allow-Origin"]);

        Task<Reply> WriteAsync(params (string, string)[] headers) => service.Client.PostAsync("/v1/jobs", ServiceClient.SmallJob, headers);
    }

    [Fact]
    public async Task A_preflight_needs_no_key_and_admits_only_listed_origins()
    {
        await using var service = await TestService.StartAsync([.. TestKey.For("north").Settings, $"Dispatch:CorsOrigins:0={Listed}"]);

        Assert.Equal(Listed, (await PreflightAsync(Listed)).Expect(204).Headers["Access-Control-Allow-Origin"]);
        Assert.DoesNotContain("Access-Control-Allow-Origin", (await PreflightAsync("https://other.example.com")).Headers);

        Task<Reply> PreflightAsync(string origin) =>
            service.Client.SendAsync(HttpMethod.Options, "/v1/jobs", null, ("Origin", origin), ("Access-Control-Request-Method", "POST"));
    }
}
