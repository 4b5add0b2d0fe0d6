using Dispatch.TestSupport.Service;

[assembly: AssemblyFixture(typeof(Dispatch.Api.Tests.Fixtures.SharedPostgres))]

namespace Dispatch.Api.Tests.Fixtures;

public enum StoreKind
{
    Sqlite,
    Postgres,
}

/// <summary>An empty database: a folder for SQLite, or a connection string for PostgreSQL.</summary>
internal sealed record TestStore(ScratchFolder? Folder = null, string? ConnectionString = null) : IDisposable
{
    /// <summary>Points a service at it.</summary>
    public string Setting => Folder is null ? $"ConnectionStrings:Postgres={ConnectionString}" : $"Dispatch:DataDirectory={Folder.Path}";

    public static async Task<TestStore> CreateAsync(StoreKind kind) =>
        kind == StoreKind.Postgres ? await CreateAsync(await SharedPostgres.ServerAsync()) : new(new ScratchFolder());

    /// <summary>The long timeouts keep a loaded machine from passing for an outage.</summary>
    public static async Task<TestStore> CreateAsync(PostgresServer server) =>
        new(ConnectionString: $"{await server.CreateDatabaseAsync()};Timeout=120;Command Timeout=120");

    public void Dispose() => Folder?.Dispose();
}

/// <summary>One server for all the tests that leave it running. It starts when the first one asks.</summary>
public sealed class SharedPostgres : IAsyncDisposable
{
    private static readonly Lazy<Task<PostgresServer>> Server = new(() => PostgresServer.CreateAsync());

    public static void SkipUnlessInstalled() =>
        Assert.SkipUnless(PostgresServer.IsInstalled, "PostgreSQL's programs (initdb, pg_ctl, psql) are not installed.");

    public static Task<PostgresServer> ServerAsync()
    {
        SkipUnlessInstalled();
        return Server.Value;
    }

    public async ValueTask DisposeAsync()
    {
        if (Server.IsValueCreated)
        {
            await (await Server.Value).DisposeAsync();
        }
    }
}
