using System.Net.Sockets;
using System.Text;

namespace Dispatch.TestSupport.Service;

/// <summary>Clients that each send the start of a large body, and then neither go on nor hang up until they are disposed.</summary>
public sealed class StalledUploads : IDisposable
{
    /// <summary>A little over a MiB.</summary>
    public const int SentBytes = 1_100_000;

    private readonly List<TcpClient> clients = [];

    public async Task AddAsync(Uri address, string secret, int count)
    {
        var head = $"POST /v1/jobs HTTP/1.1\r\nHost: {address.Authority}\r\nX-Api-Key: {secret}\r\n"
            + $"Content-Length: {10 * SentBytes}\r\n\r\n";
        var start = Encoding.ASCII.GetBytes(head + new string(' ', SentBytes));
        for (var upload = 0; upload < count; upload++)
        {
            var client = new TcpClient();
            clients.Add(client);
            await client.ConnectAsync(address.Host, address.Port);
            await client.GetStream().WriteAsync(start).AsTask().WaitAsync(Patience.Limit);
        }
    }

    public void Dispose()
    {
        clients.ForEach(client => client.Dispose());
        clients.Clear();
    }
}
