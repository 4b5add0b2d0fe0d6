using Dispatch.TestSupport.Service;

[assembly: AssemblyFixture(typeof(Dispatch.Api.Tests.Fixtures.SharedPostgres))]

namespace Dispatch.Api.Tests.Fixtures;

public enum StoreKind
{
    Sqlite,
    Postgres,
}

/// <summary>An empty database of either kind.</summary>
/// <param name="Setting">Points a service at it.</param>
internal sealed record TestStore(string Setting, ScratchFolder? Folder = null) : IDisposable
{
    public static async Task<TestStore> CreateAsync(StoreKind kind)
    {
        if (kind == StoreKind.Postgres)
        {
            return await CreateAsync(await SharedPostgres.ServerAsync());
        }

        var folder = new ScratchFolder();
        return new($"Dispatch:DataDirectory={folder.Path}", folder);
    }

    public static async Task<TestStore> CreateAsync(PostgresServer server) =>
        new($"ConnectionStrings:Postgres={await server.CreateDatabaseAsync()}");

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
