using System.Buffers;
using System.Collections.Concurrent;
using System.IO.Compression;
using Dispatch.Api.Admission;
using Dispatch.Api.Security;
using Dispatch.Core.Model;

namespace Dispatch.Api.Http;

/// <summary>
/// Reads bodies. One is spooled as it arrives, and waits for memory only once it is whole. So a client that stalls keeps nobody
/// waiting, and memory stays bounded however many bodies are sent.
/// </summary>
internal sealed class BodyReader(SpoolSpace spools, MemoryBudget memory)
{
    /// <summary>Reading a body this large keeps a thread of the pool for long enough to be felt.</summary>
    private const int LargeBytes = 1 << 20;

    /// <summary>A large body takes at least one part in so many of the memory for bodies, which keeps their number down.</summary>
    private const int LargeBodiesAtOnce = 7;

    private readonly ConcurrentDictionary<string, SemaphoreSlim> diskTurns = new();

    /// <summary>Reads the body and hands it to <paramref name="use"/>, which must not keep it.</summary>
    /// <exception cref="BadHttpRequestException">The body is too large, or cannot be read.</exception>
    public async Task<T> UseAsync<T>(HttpRequest request, Func<ArraySegment<byte>, Task<T>> use)
    {
        using var body = await ReceiveAsync(request);
        return await UseAsync(request.HttpContext, body, use);
    }

    public async Task<T> UseAsync<T>(HttpContext context, Spool body, Func<ArraySegment<byte>, Task<T>> use)
    {
        var needed = MemoryEstimate.OfBody(body.Length);
        var excess = needed - MostPerBody;
        if (memory.Refusal(excess) is not null)
        {
            throw new ProblemException(memory.Refusal(needed)!);
        }

        using var borrowed = excess > 0
            ? await memory.Work.EnterOrRefuseAsync(Caller.Of(context).Tenant, excess, context.RequestAborted)
            : null;
        using var share = body.Length > Spool.InMemoryBytes ? await EnterAsync(context, needed, body.Length > LargeBytes) : null;
        return await use(body.ToArray());
    }

    /// <returns>The whole body, inflated.</returns>
    public async Task<Spool> ReceiveAsync(HttpRequest request)
    {
        var isGzip = IsGzip(request);
        RefuseIfTooLarge(request.ContentLength ?? 0);
        var received = await FillAsync(request.HttpContext, spool => CopyAsync(request, spool));
        if (!isGzip)
        {
            return received;
        }

        using (received)
        using (await EnterAsync(request.HttpContext, received.Length, isLarge: true))
        {
            return await FillAsync(request.HttpContext, spool => InflateAsync(received.ToArray(), spool));
        }
    }

    /// <summary>What is left is there for another tenant's body.</summary>
    private long MostPerBody => memory.Bodies.Capacity * 2 / 3;

    private static bool IsGzip(HttpRequest request)
    {
        var codings = request.Headers.ContentEncoding.ToString().ToUpperInvariant().Split(',', StringSplitOptions.TrimEntries);
        switch (Array.FindAll(codings, coding => coding is "GZIP" or "X-GZIP" or "DEFLATE" or "BR" or "ZSTD" or "COMPRESS"))
        {
            case []:
                return false;
            case ["GZIP" or "X-GZIP"]:
                return true;
            default:
                request.HttpContext.Response.Headers.AcceptEncoding = "gzip";
                throw new BadHttpRequestException("The body is compressed in a way that is not taken. Send it as gzip, or as it is.");
        }
    }

    private static async Task InflateAsync(byte[] compressed, Spool body)
    {
        await using var gzip = new GZipStream(new MemoryStream(compressed), CompressionMode.Decompress);
        var buffer = new byte[Spool.InMemoryBytes];
        try
        {
            while (await gzip.ReadAsync(buffer) is > 0 and var length)
            {
                RefuseIfTooLarge(body.Length + length);
                body.Append(buffer.AsSpan(0, length));
            }
        }
        catch (InvalidDataException)
        {
            throw new BadHttpRequestException("The body is said to be compressed with gzip, but it is not, or is damaged or cut short.");
        }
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

    private async Task CopyAsync(HttpRequest request, Spool body)
    {
        using var stall = new StallTimer(request.HttpContext);
        try
        {
            for (var isWhole = false; !isWhole;)
            {
                var read = await request.BodyReader.ReadAsync(stall.Restart());
                try
                {
                    RefuseIfTooLarge(body.Length + read.Buffer.Length);
                    await AppendInTurnAsync(request.HttpContext, body, read.Buffer);
                }
                finally
                {
                    request.BodyReader.AdvanceTo(read.Buffer.End);
                }

                isWhole = read.IsCompleted;
            }
        }
        catch (OperationCanceledException) when (!request.HttpContext.RequestAborted.IsCancellationRequested)
        {
            throw new BadHttpRequestException("The body stopped arriving.", StatusCodes.Status408RequestTimeout);
        }
    }

    /// <summary>A tenant's uploads reach the disk one piece at a time. Hundreds at once would queue up ahead of everyone's polls.</summary>
    private async Task AppendInTurnAsync(HttpContext context, Spool body, ReadOnlySequence<byte> piece)
    {
        var turn = DiskTurn(context, body.Length + piece.Length);
        await (turn?.WaitAsync(context.RequestAborted) ?? Task.CompletedTask);
        try
        {
            body.Append(piece);
        }
        finally
        {
            turn?.Release();
        }
    }

    /// <summary>Freeing a file takes the disk's time too, and a client's uploads often all break off together.</summary>
    private async Task DiscardInTurnAsync(HttpContext context, Spool body)
    {
        var turn = DiskTurn(context, body.Length);
        await (turn?.WaitAsync() ?? Task.CompletedTask);
        try
        {
            body.Dispose();
        }
        finally
        {
            turn?.Release();
        }
    }

    /// <returns>Null for a body that stays in memory.</returns>
    private SemaphoreSlim? DiskTurn(HttpContext context, long bytes) =>
        bytes > Spool.InMemoryBytes ? diskTurns.GetOrAdd(Caller.Of(context).Tenant, _ => new(1)) : null;

    private Task<IDisposable> EnterAsync(HttpContext context, long bytes, bool isLarge) => memory.Bodies.EnterAsync(
        Caller.Of(context).Tenant,
        Math.Clamp(bytes, isLarge ? memory.Bodies.Capacity / LargeBodiesAtOnce : 0, MostPerBody),
        context.RequestAborted);

    private async Task<Spool> FillAsync(HttpContext context, Func<Spool, Task> fill)
    {
        var spool = spools.Create(context);
        try
        {
            await fill(spool);
            return spool;
        }
        catch
        {
            await DiscardInTurnAsync(context, spool);
            throw;
        }
    }
}
