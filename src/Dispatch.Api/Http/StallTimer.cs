namespace Dispatch.Api.Http;

/// <summary>Gives up on a client that stops sending or reading. Kestrel, which goes by the mean rate, may allow it hours.</summary>
internal sealed class StallTimer(HttpContext context) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly CancellationTokenSource timer = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);

    /// <returns>The token for the next read or write.</returns>
    public CancellationToken Restart()
    {
        timer.CancelAfter(Patience);
        return timer.Token;
    }

    /// <summary>For a wait that is not the client's doing.</summary>
    public void Pause() => timer.CancelAfter(Timeout.InfiniteTimeSpan);

    public void Dispose() => timer.Dispose();
}
