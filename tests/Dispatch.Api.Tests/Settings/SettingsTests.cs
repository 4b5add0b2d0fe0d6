using Dapper;
using Dispatch.Api.Security;
using Dispatch.Api.Settings;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.Api.Webhooks;
using Dispatch.TestSupport;
using Dispatch.TestSupport.Service;
using Npgsql;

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
    [InlineData("Dispatch:Wrokers=2", "None is named 'Wrokers'")]
    [InlineData("ConnectionStrings:PostgreSQL=Host=db;Password=hunter2", "ConnectionStrings:Postgres")]
    [InlineData("Serilog:MinimumLevel:Default=Loud", "Loud")]
    [InlineData("settings=absent.json", "absent.json")]
    [InlineData("urls=nonsense", "nonsense")]
    [InlineData("urls=http://127.0.0.1:99999", "port")]
    [InlineData("Dispatch:Workers=0", "Dispatch:Workers")]
    [InlineData("Dispatch:Workers=many", "Dispatch:Workers")]
    [InlineData("Dispatch:Role=Worker", "ConnectionStrings:Postgres")]
    [InlineData("Dispatch:Jwt:Authority=https://id.example.com", "Dispatch:Jwt:Audience")]
    [InlineData("Dispatch:CorsOrigins:0=https://ems.example.com/", "Dispatch:CorsOrigins")]
    [InlineData("Dispatch:Webhooks:Secrets:north=hunter2", "whsec_")]
    [InlineData("Dispatch:Webhooks:Signers:north:Secret=hunter2", "Signers:north:Secret must be whsec_")]
    [InlineData("Dispatch:Webhooks:Signers:north:Secret=hunter2", "Signers:north:Tenant")]
    [InlineData("Dispatch:WorkMemoryMb=0", "Dispatch:WorkMemoryMb")]
    [InlineData("ConnectionStrings:Postgres=postgres://user:hunter2@db/dispatch", "Host=")]
    public async Task A_wrong_setting_stops_the_start_and_is_named_without_its_secret(string setting, string named)
    {
        var refusal = await Assert.ThrowsAsync<SettingsException>(() => TestService.StartAsync(setting));

        Assert.Contains(named, refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_manual_names_every_setting()
    {
        var manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "operations.md"));
        Type[] sections =
        [
            typeof(DispatchSettings), typeof(ApiKeySettings), typeof(JwtSettings), typeof(TenantLimits), typeof(WebhookSettings),
            typeof(WebhookSigner),
        ];

        var settings = sections.SelectMany(section => section.GetProperties()).Where(setting => setting.CanWrite);

        Assert.All(settings, setting => Assert.Matches($@"(?m)^\| `[^|]*\b{setting.Name}\b", manual));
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

    [Fact]
    public async Task A_process_whose_port_is_taken_says_so_and_exits_after_warning_of_a_name_that_it_does_not_know()
    {
        await using var first = await TestService.StartAsync();
        using var store = await TestStore.CreateAsync(StoreKind.Sqlite);

        await using var second = ServiceProcess.Launch(store.Setting, $"urls={first.Address}", "Workers=4");

        Assert.Equal(2, await second.ExitCodeAsync());
        Assert.Contains(second.Lines, line => line.StartsWith("The service cannot start. Failed to bind", StringComparison.Ordinal));
        Assert.Contains("Workers", Assert.Single(second.Lines, line => line.Contains("has no effect")), StringComparison.Ordinal);
        Assert.False(second.HasPrinted("Exception"), string.Join('\n', second.Lines));
    }

    [Fact]
    public async Task A_node_that_may_not_create_its_tables_logs_the_reason_and_is_ready_once_it_may()
    {
        var owner = await (await SharedPostgres.ServerAsync()).CreateDatabaseAsync();
        await using var admin = new NpgsqlConnection(owner);
        await admin.ExecuteAsync("CREATE ROLE guest LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC");

        await using var node = await ServiceProcess.StartAsync($"ConnectionStrings:Postgres={owner};Username=guest");

        await Patience.UntilAsync(() => node.HasPrinted("permission denied for schema public"));
        (await node.Client.GetAsync("/health/ready")).Expect(503);
        await admin.ExecuteAsync("GRANT CREATE ON SCHEMA public TO guest");
        await Patience.UntilAsync(() => node.Client.GetAsync("/health/ready"), reply => reply.Status == 200);
        Assert.Equal("optimal", (await node.Client.SolveAsync()).Text("result/outcome"));
    }
}
