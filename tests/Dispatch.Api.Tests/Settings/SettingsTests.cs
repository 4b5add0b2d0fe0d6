using Dispatch.Api.Settings;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Settings;

public sealed class SettingsTests
{
    [Theory]
    [InlineData("Dispatch:ApiKey:ops:Hash=00", "ApiKey")]
    [InlineData("Dispatch:ApiKeys=hunter2", "Dispatch:ApiKeys")]
    [InlineData("Dispatch:ApiKeys:ops=hunter2", "ApiKeys:ops")]
    [InlineData("Dispatch:ApiKeys:ops:Hash=hunter2", "Dispatch:ApiKeys:ops:Hash")]
    [InlineData("Dispatch:ApiKeys:ops:Acess=Write", "Acess")]
    [InlineData("Dispatch:Jwt=hunter2", "Dispatch:Jwt")]
    [InlineData("Dispatch:CorsOrigins=hunter2", "Dispatch:CorsOrigins")]
    [InlineData("Dispatch:Webhooks:Secrets=hunter2", "Dispatch:Webhooks:Secrets")]
    [InlineData("Dispatch:Workers=0", "Dispatch:Workers")]
    [InlineData("Dispatch:Workers=many", "Dispatch:Workers")]
    [InlineData("Dispatch:Role=Worker", "ConnectionStrings:Postgres")]
    [InlineData("Dispatch:Jwt:Authority=https://id.example.com", "Dispatch:Jwt:Audience")]
    [InlineData("Dispatch:CorsOrigins:0=https://ems.example.com/", "Dispatch:CorsOrigins")]
    [InlineData("Dispatch:Webhooks:Secrets:north=hunter2", "whsec_")]
    [InlineData("ConnectionStrings:Postgres=postgres://user:hunter2@db/dispatch", "Host=")]
    public async Task A_wrong_setting_stops_the_start_and_is_named_without_its_secret(string setting, string named)
    {
        var refusal = await Assert.ThrowsAsync<SettingsException>(() => TestService.StartAsync(setting));

        Assert.Contains(named, refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_settings_file_applies_and_the_command_line_overrides_it()
    {
        using var folder = new ScratchFolder();
        var file = Path.Combine(folder.Path, "dispatch.json");
        File.WriteAllText(file, """{"Dispatch": {"Workers": 0, "AllowAnonymousNetworkAccess": true}}""");

        await using var service = await TestService.StartAsync($"settings={file}", "Dispatch:Workers=1");

        Assert.Equal(200, (await service.Client.GetAsync("/v1/jobs", ("Host", "dispatch.example.com"))).Status);
    }

    [Fact]
    public async Task A_second_process_on_the_same_data_directory_says_so_and_exits()
    {
        using var store = await TestStore.CreateAsync(StoreKind.Sqlite);
        await using var first = await TestService.StartAsync(store);

        await using var second = ServiceProcess.Launch(store.Setting);

        Assert.Equal(2, await second.ExitCodeAsync());
        Assert.Contains("Stop any other service that uses it", Assert.Single(second.Lines), StringComparison.Ordinal);
    }
}
