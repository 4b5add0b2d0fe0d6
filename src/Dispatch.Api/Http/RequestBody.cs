namespace Dispatch.Api.Http;

internal static class RequestBody
{
    /// <summary>The buffer grows with what arrives and not with what the sender claims. The server caps the total.</summary>
    public static async Task<ReadOnlyMemory<byte>> ReadAllAsync(this Stream body, CancellationToken cancellation)
    {
        using var buffer = new MemoryStream();
        await body.CopyToAsync(buffer, cancellation);
        return buffer.GetBuffer().AsMemory(0, (int)buffer.Length);
    }
}
