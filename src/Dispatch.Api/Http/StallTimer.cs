namespace Dispatch.Api.Http;

/// <summary>Gives up on a client that stops sending or reading. Kestrel goes by the mean rate, so it allows hours after a fast start.</summary>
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

    public void Dispose() => timer.Dispose();
}
