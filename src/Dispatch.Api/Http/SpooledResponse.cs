using Dispatch.Api.Admission;

namespace Dispatch.Api.Http;

/// <summary>
/// Sends a body while it is being made. Its maker writes to a spool at its own pace, so a slow client keeps neither a thread nor
/// the maker's memory.
/// </summary>
/// <param name="make">Writes the body. Its token, and the stream, stop it when the client has gone.</param>
internal sealed class SpooledResponse(string contentType, Func<Stream, CancellationToken, Task> make, string? fileName = null) : IResult
{
    public async Task ExecuteAsync(HttpContext httpContext)
    {
        var response = httpContext.Response;
        if (HeadMiddleware.IsHead(httpContext))
        {
            Describe(response);
            return;
        }

        using var spool = httpContext.RequestServices.GetRequiredService<SpoolSpace>().Create(httpContext);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(httpContext.RequestAborted);
        await using var output = new SpoolWriter(spool, stop.Token);
        var making = make(output, stop.Token);
        try
        {
            // Until the first bytes are sent, a failure can still be answered with its own status.
            await WaitForMoreAsync(making, output, sent: Spool.InMemoryBytes);
            Describe(response);
            response.ContentLength = making.IsCompletedSuccessfully ? spool.Length : null;
            await SendAsync(httpContext, spool, output, making);
        }
        finally
        {
            await stop.CancelAsync();
            await making.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task SendAsync(HttpContext context, Spool spool, SpoolWriter output, Task making)
    {
        using var stall = new StallTimer(context);
        var buffer = new byte[making.IsCompleted ? Math.Min(spool.Length, Spool.InMemoryBytes) : Spool.InMemoryBytes];
        for (var sent = 0L; await WaitForMoreAsync(making, output, sent);)
        {
            var piece = buffer.AsMemory(0, (int)Math.Min(buffer.Length, spool.Length - sent));
            spool.Read(sent, piece.Span);
            await context.Response.Body.WriteAsync(piece, stall.Restart());
            stall.Pause();
            sent += piece.Length;

            // A fast client's writes end at once, and compressing them all would keep this thread from other requests.
            await Task.Yield();
        }
    }

    /// <returns>False where the body has ended with no more than has been sent.</returns>
    private static async Task<bool> WaitForMoreAsync(Task making, SpoolWriter output, long sent)
    {
        while (true)
        {
            var written = output.NextWrite;
            var hasEnded = making.IsCompleted;
            if (hasEnded)
            {
                await making;
            }

            if (hasEnded || output.Length > sent)
            {
                return output.Length > sent;
            }

            await Task.WhenAny(making, written);
        }
    }

    private void Describe(HttpResponse response)
    {
        response.ContentType = contentType;
        response.Headers.ContentDisposition = fileName is null ? null : $"attachment; filename={fileName}; filename*=UTF-8''{fileName}";
    }
}
