using System.Net;
using System.Net.Sockets;

namespace Dispatch.TestSupport.Service;

/// <summary>A PostgreSQL server of its own, on loopback and in a temporary folder.</summary>
public sealed class PostgresServer : IAsyncDisposable
{
    private const string DebianFolder = "/usr/lib/postgresql";

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private static readonly string? User = Environment.IsPrivilegedProcess && !OperatingSystem.IsWindows() ? "nobody" : null;

    private static readonly string? ProgramFolder = Programs.SearchPath
        .Concat(Directory.Exists(DebianFolder) ? Directory.GetDirectories(DebianFolder).Select(version => $"{version}/bin") : [])
        .FirstOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")) && File.Exists(Path.Combine(folder, "psql")));

    private readonly string folder = Path.Combine(Path.GetTempPath(), $"dispatch-postgres-{Guid.NewGuid():N}");
    private readonly int port = FreePort();
    private int databaseCount;
    private bool isRunning;

    private PostgresServer()
    {
    }

    public static bool IsInstalled => ProgramFolder is not null;

    /// <param name="durable">Whether commits wait for the disk, as they do in production.</param>
    public static async Task<PostgresServer> CreateAsync(bool durable = false)
    {
        var server = new PostgresServer();
        await RunAsync("initdb", "-D", server.folder, "--username=dispatch", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync");
        await File.AppendAllLinesAsync(Path.Combine(server.folder, "postgresql.conf"),
        [
            $"port = {server.port}",
            "listen_addresses = '127.0.0.1'",
            "unix_socket_directories = ''",
            "max_connections = 300",
            $"fsync = {durable}",
        ]);
        await server.StartAsync();
        return server;
    }

    /// <returns>The connection string of a new, empty database.</returns>
    public async Task<string> CreateDatabaseAsync(string? name = null)
    {
        name ??= $"dispatch{Interlocked.Increment(ref databaseCount)}";
        await RunAsync("createdb", "--host=127.0.0.1", $"--port={port}", "--username=dispatch", "--strategy=file_copy", name);
        return $"Host=127.0.0.1;Port={port};Username=dispatch;Database={name}";
    }

    /// <returns>Plain SQL that makes the database again.</returns>
    public Task<string> DumpAsync(string database) =>
        RunAsync("pg_dump", "--host=127.0.0.1", $"--port={port}", "--username=dispatch", "--no-owner", "--inserts", database);

    public async Task StartAsync()
    {
        await RunAsync("pg_ctl", "start", "-D", folder, "--log", Path.Combine(folder, "server.log"), "--wait", "--timeout=300");
        isRunning = true;
    }

    /// <summary>Stops as a crash does: with no checkpoint, and without a goodbye to its clients.</summary>
    public async Task CrashAsync()
    {
        isRunning = false;
        await RunAsync("pg_ctl", "stop", "-D", folder, "--mode=immediate", "--wait", "--timeout=300");
    }

    /// <summary>It then answers reads, and follows no primary.</summary>
    public async Task RestartAsStandbyAsync()
    {
        await RunAsync("pg_ctl", "stop", "-D", folder, "--mode=fast", "--wait", "--timeout=300");
        await File.WriteAllTextAsync(Path.Combine(folder, "standby.signal"), "");
        await StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        if (isRunning)
        {
            await CrashAsync();
        }

        Directory.Delete(folder, recursive: true);
    }

    private static Task<string> RunAsync(string program, params string[] arguments) => Programs.RunAsync(
        Path.Combine(ProgramFolder ?? throw new InvalidOperationException("PostgreSQL is not installed."), program), arguments, User);

    /// <summary>Below the range from which the system hands out ports, so that nothing takes it while the server is down.</summary>
    private static int FreePort()
    {
        while (true)
        {
            var port = Random.Shared.Next(20_000, 32_000);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException exception) when (exception.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // Try another.
            }
        }
    }
}
