using Dispatch.Core.Model;

namespace Dispatch.Api.Http;

/// <summary>Reads bodies into memory. Only a few large ones are held at once, so memory stays bounded however many are sent.</summary>
internal sealed class BodyReader : IDisposable
{
    private const int LargeBytes = 1 << 20;
    private const int ConcurrentLargeBodies = 4;

    private readonly SemaphoreSlim turns = new(ConcurrentLargeBodies);

    /// <summary>Reads the body and hands it to <paramref name="use"/>, which must not keep it.</summary>
    /// <exception cref="BadHttpRequestException">The body is too large, compressed, or was cut short.</exception>
    public async Task<T> UseAsync<T>(HttpRequest request, Func<ArraySegment<byte>, Task<T>> use)
    {
        if (request.Headers.ContentEncoding.ToString().ToUpperInvariant() is "GZIP" or "DEFLATE" or "BR" or "ZSTD")
        {
            throw new BadHttpRequestException("The body is compressed. Send it as it is, with no Content-Encoding.");
        }

        RefuseIfTooLarge(request.ContentLength ?? 0);
        using var body = new MemoryStream();
        var isLarge = !await CopyAsync(request, body, LargeBytes);
        if (isLarge)
        {
            await turns.WaitAsync(request.HttpContext.RequestAborted);
        }

        try
        {
            if (isLarge)
            {
                body.Capacity = Math.Max(body.Capacity, (int)(request.ContentLength ?? 0));
                await CopyAsync(request, body, Limits.BodyBytes);
                RefuseIfTooLarge(body.Length);
            }

            return await use(new ArraySegment<byte>(body.GetBuffer(), 0, (int)body.Length));
        }
        finally
        {
            if (isLarge)
            {
                turns.Release();
            }
        }
    }

    public void Dispose() => turns.Dispose();

    /// <returns>True where the body has ended, and false where it has passed the limit and there is more.</returns>
    private static async Task<bool> CopyAsync(HttpRequest request, MemoryStream body, int limitBytes)
    {
        while (body.Length <= limitBytes)
        {
            var read = await request.BodyReader.ReadAsync(request.HttpContext.RequestAborted);
            foreach (var segment in read.Buffer)
            {
                body.Write(segment.Span);
            }

            request.BodyReader.AdvanceTo(read.Buffer.End);
            if (read.IsCompleted)
            {
                return true;
            }
        }

        return false;
    }

    private static void RefuseIfTooLarge(long bytes)
    {
        if (bytes > Limits.BodyBytes)
        {
            throw new BadHttpRequestException(
                $"The body is over {Limits.BodyBytes >> 20} MiB. Store the system once and send its id, or split the horizon.",
                StatusCodes.Status413PayloadTooLarge);
        }
    }
}
