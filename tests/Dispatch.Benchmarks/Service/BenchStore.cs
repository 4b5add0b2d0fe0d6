using System.Data.Common;
using Dispatch.TestSupport.Service;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace Dispatch.Benchmarks.Service;

/// <summary>Makes empty databases of one kind, whose commits wait for the disk as they do in production.</summary>
internal sealed class BenchStore : IAsyncDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly PostgresServer? postgres;

    private BenchStore(PostgresServer? postgres) => this.postgres = postgres;

    public string Name => postgres is null ? "SQLite" : "PostgreSQL";

    /// <param name="args">A benchmark's arguments: sqlite, which is the default, or postgres.</param>
    public static async Task<BenchStore> OpenAsync(string[] args) => args switch
    {
        [] or ["sqlite"] => new(null),
        ["postgres"] => new(await PostgresServer.CreateAsync(durable: true)),
        _ => throw new ArgumentException("Name the store: sqlite or postgres.", nameof(args)),
    };

    public async Task<BenchDatabase> CreateDatabaseAsync()
    {
        if (postgres is not null)
        {
            var connectionString = await postgres.CreateDatabaseAsync();
            return new($"ConnectionStrings:Postgres={connectionString}", () => new NpgsqlConnection(connectionString));
        }

        var directory = Path.Combine(folder.Path, Path.GetRandomFileName());
        var file = new SqliteConnectionStringBuilder { DataSource = Path.Combine(directory, "dispatch.db"), Pooling = false };
        return new($"Dispatch:DataDirectory={directory}", () => new SqliteConnection(file.ToString()));
    }

    public async ValueTask DisposeAsync()
    {
        folder.Dispose();
        await (postgres?.DisposeAsync() ?? ValueTask.CompletedTask);
    }
}

internal sealed record BenchDatabase(string Setting, Func<DbConnection> Connect)
{
    /// <summary>A process with the default settings, but for a limit on writes that no measurement reaches.</summary>
    public Task<ServiceProcess> StartServiceAsync() => ServiceProcess.StartAsync(Setting, "Dispatch:TenantLimits:WritesPerSecond=100000");
}
