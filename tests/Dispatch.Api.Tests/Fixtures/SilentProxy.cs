using System.Net;
using System.Net.Sockets;
using System.Text;
using Npgsql;

namespace Dispatch.Api.Tests.Fixtures;

/// <summary>Stands between a node and PostgreSQL. At a cue it passes nothing more either way, but closes no connection.</summary>
internal sealed class SilentProxy : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource closing = new();
    private readonly TaskCompletionSource silence = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile string? cue;

    public SilentProxy(TestStore store)
    {
        var server = new NpgsqlConnectionStringBuilder(store.ConnectionString);
        listener.Start();
        _ = AcceptAsync(server.Port, closing.Token);
        server.Port = ((IPEndPoint)listener.LocalEndpoint).Port;
        Store = new TestStore(ConnectionString: server.ToString());
    }

    /// <summary>The same database, by way of the proxy.</summary>
    public TestStore Store { get; }

    /// <summary>The message that holds this text is the last to reach the server.</summary>
    public Task FallSilentAfterAsync(string text)
    {
        cue = text;
        return silence.Task;
    }

    public void Dispose()
    {
        closing.Cancel();
        listener.Dispose();
        closing.Dispose();
    }

    private async Task AcceptAsync(int serverPort, CancellationToken closed)
    {
        while (true)
        {
            _ = RelayAsync(await listener.AcceptTcpClientAsync(closed), serverPort, closed);
        }
    }

    private async Task RelayAsync(TcpClient accepted, int serverPort, CancellationToken closed)
    {
        using var node = accepted;
        using var server = new TcpClient();
        await server.ConnectAsync(IPAddress.Loopback, serverPort, closed);
        await Task.WhenAny(PassAsync(node, server, closed), PassAsync(server, node, closed));
        await (silence.Task.IsCompleted ? Task.Delay(Timeout.Infinite, closed) : Task.CompletedTask);
    }

    private async Task PassAsync(TcpClient from, TcpClient to, CancellationToken closed)
    {
        var buffer = new byte[1 << 16];
        to.NoDelay = true;
        while (await from.GetStream().ReadAsync(buffer, closed) is > 0 and var length && !silence.Task.IsCompleted)
        {
            if (cue is { } text && buffer.AsSpan(0, length).IndexOf(Encoding.ASCII.GetBytes(text)) >= 0)
            {
                silence.TrySetResult();
            }

            await to.GetStream().WriteAsync(buffer.AsMemory(0, length), closed);
        }
    }
}
