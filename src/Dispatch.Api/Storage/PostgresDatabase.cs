using System.Data.Common;
using Dapper;
using DbUp;
using Dispatch.Api.Settings;
using Npgsql;
using Quartz;

namespace Dispatch.Api.Storage;

/// <summary>One database for the jobs and the queue of every node.</summary>
internal sealed class PostgresDatabase : Database
{
    /// <summary>"Dispatch" in ASCII.</summary>
    private const long SchemaLock = 0x4469737061746368;

    private static readonly (string Keyword, object Value)[] Defaults =
    [
        ("Timeout", 5),
        ("Maximum Pool Size", 20),
        ("Max Auto Prepare", 100),
        ("No Reset On Close", true),
        ("Application Name", "dispatch"),

        // The driver would try Kerberos on every connection, and the .NET images lack its library.
        ("GSS Encryption Mode", GssEncryptionMode.Disable),
    ];

    private readonly NpgsqlDataSource source;
    private readonly string unpooled;

    public PostgresDatabase(string connectionString)
    {
        var settings = Parse(connectionString);
        foreach (var (keyword, value) in Defaults.Where(setting => !settings.ShouldSerialize(setting.Keyword)))
        {
            settings[keyword] = value;
        }

        Place = $"the PostgreSQL database {settings.Database ?? settings.Username} on {settings.Host}";
        source = NpgsqlDataSource.Create(settings);
        settings.Pooling = false;
        settings.KeepAlive = 10;
        unpooled = settings.ToString();
    }

    public override bool IsShared => true;

    public override string Place { get; }

    public override async Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> read)
    {
        await using var connection = await source.OpenConnectionAsync();
        return await read(connection);
    }

    public override Task<T> WriteAsync<T>(Func<DbConnection, Task<T>> write) => ReadAsync(write);

    /// <summary>A connection outside the pool, whose locks and subscriptions end with it.</summary>
    public NpgsqlConnection CreateSession() => new(unpooled);

    public override async Task PrepareAsync(Func<Task> prepareQueue, CancellationToken cancellation)
    {
        await using var session = CreateSession();
        await session.OpenAsync(cancellation);
        await session.ExecuteAsync(new CommandDefinition($"SELECT pg_advisory_lock({SchemaLock})", cancellationToken: cancellation));
        Migrate(DeployChanges.To.PostgresqlDatabase(unpooled), binaryType: "BYTEA");
        await prepareQueue();
    }

    public override void ConfigureQueue(IPersistentStoreBuilder store)
    {
        store.UseDriverDelegate<QueueDialects.Postgres>().UsePostgres(options => options.DataSourceFactory = _ => source);
        store.UseClustering(cluster =>
        {
            cluster.CheckinInterval = TimeSpan.FromSeconds(2);
            cluster.CheckinMisfireThreshold = TimeSpan.FromSeconds(10);
        });
    }

    public override void Dispose() => source.Dispose();

    private static NpgsqlConnectionStringBuilder Parse(string connectionString)
    {
        // The driver's own message may repeat the password.
        var refusal = new SettingsException("ConnectionStrings:Postgres must read Host=...;Database=...;Username=...;Password=...");
        try
        {
            return new NpgsqlConnectionStringBuilder(connectionString) is { Host.Length: > 0 } settings ? settings : throw refusal;
        }
        catch (ArgumentException)
        {
            throw refusal;
        }
    }
}
