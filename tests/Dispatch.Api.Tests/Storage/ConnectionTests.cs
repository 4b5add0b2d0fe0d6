using System.Text.RegularExpressions;
using Dapper;
using Dispatch.Api.Storage;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport;
using Dispatch.TestSupport.Service;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Dispatch.Api.Tests.Storage;

public sealed class ConnectionTests
{
    [Fact]
    public async Task Of_several_hosts_the_primary_is_used_though_a_standby_comes_first()
    {
        using var store = await TestStore.CreateAsync(StoreKind.Postgres);
        var primary = new NpgsqlConnectionStringBuilder(store.ConnectionString);
        await using var standbyServer = await PostgresServer.CreateAsync();
        var standby = new NpgsqlConnectionStringBuilder(await standbyServer.CreateDatabaseAsync(primary.Database));
        await standbyServer.RestartAsStandbyAsync();
        primary.Host = $"127.0.0.1:{standby.Port},127.0.0.1:{primary.Port}";

        await using var service = await TestService.StartAsync(new TestStore(ConnectionString: primary.ToString()));

        Assert.Equal("optimal", (await service.Client.SolveAsync()).Text("outcome"));
        Assert.Equal("10s", await service.Services.GetRequiredService<Database>()
            .ReadAsync(connection => connection.ExecuteScalarAsync<string>("SHOW idle_in_transaction_session_timeout")));
    }

    [Fact]
    public async Task A_node_is_not_ready_while_postgres_refuses_its_writes()
    {
        using var store = await TestStore.CreateAsync(StoreKind.Postgres);
        await using var service = await TestService.StartAsync(store);
        await using var admin = new NpgsqlConnection($"{store.ConnectionString};Pooling=false");
        (await service.Client.GetAsync("/health/ready")).Expect(200);

        // As on a disk with no page to spare, a row that fits an existing page is still taken.
        await admin.ExecuteAsync("""
            CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
            CREATE TRIGGER full_disk BEFORE INSERT ON job_requests FOR EACH ROW EXECUTE FUNCTION refuse();
            CREATE TRIGGER full_disk BEFORE INSERT ON write_probes FOR EACH ROW WHEN (length(NEW.filler) > 8192) EXECUTE FUNCTION refuse()
            """);

        (await service.Client.PostAsync("/v1/jobs", ServiceClient.SmallJob)).Expect(503, "storageUnavailable");
        (await service.Client.GetAsync("/health/ready")).Expect(503);
        await admin.ExecuteAsync("DROP FUNCTION refuse CASCADE");
        await Patience.UntilAsync(() => service.Client.GetAsync("/health/ready"), reply => reply.Status == 200);
    }

    [Fact]
    public async Task Sqlite_asks_the_drive_to_empty_its_cache()
    {
        await using var service = await TestService.StartAsync();

        Assert.Equal(1, await service.Services.GetRequiredService<Database>()
            .WriteAsync(connection => connection.ExecuteScalarAsync<int>("PRAGMA fullfsync")));
    }

    [Fact]
    public async Task The_manuals_backup_command_works_every_time_and_its_backup_opens()
    {
        Assert.SkipUnless(Programs.SearchPath.Any(folder => File.Exists(Path.Combine(folder, "sqlite3"))), "sqlite3 is not installed.");
        var command = Regex.Match(File.ReadAllText(Path.Combine(Repository.Root, "docs", "operations.md")), "(?m)^.*VACUUM INTO.*$").Value;
        using var folder = new ScratchFolder();
        using var restored = await TestStore.CreateAsync(StoreKind.Sqlite);
        await using var service = await TestService.StartAsync($"Dispatch:DataDirectory={folder.Path}/dispatch-data");

        for (var backup = 0; backup < 2; backup++)
        {
            await service.Client.SolveAsync();
            await Programs.RunAsync("sh", ["-c", $"cd \"$0\" && {command}", folder.Path]);
        }

        File.Copy(Path.Combine(folder.Path, "backup.db"), Path.Combine(restored.Folder!.Path, "dispatch.db"));
        await using var second = await TestService.StartAsync(restored);
        Assert.Equal(["optimal", "optimal"], (await second.Client.GetAsync("/v1/jobs")).Each("items", "outcome"));
    }
}
