using System.Buffers;
using Dispatch.Api.Http;

namespace Dispatch.Api.Admission;

/// <summary>
/// Bytes on their way to or from a client. Unless they are few they lie in a temporary file, so that a slow client holds disk and not
/// memory. One thread may append while another reads.
/// </summary>
internal sealed class Spool(SpoolSpace space, string tenant) : IDisposable
{
    public const int InMemoryBytes = 64 * 1024;

    private readonly Lock gate = new();

    /// <summary>What is not in the file: all while that is little, and the rest once the file has failed.</summary>
    private readonly MemoryStream tail = new();
    private FileStream? file;
    private long fileBytes;
    private long chargedDiskBytes;
    private long chargedMemoryBytes;

    public long Length
    {
        get
        {
            lock (gate)
            {
                return fileBytes + tail.Length;
            }
        }
    }

    /// <exception cref="ProblemException">There is no room.</exception>
    public void Append(ReadOnlySpan<byte> bytes)
    {
        lock (gate)
        {
            if (Length + bytes.Length > InMemoryBytes)
            {
                if (chargedMemoryBytes == 0 && TryWriteToFile(bytes))
                {
                    return;
                }

                space.TakeMemory(bytes.Length);
                chargedMemoryBytes += bytes.Length;
            }

            tail.Write(bytes);
        }
    }

    /// <summary>Joins the small pieces in which a connection delivers, to spare the file a write for each.</summary>
    public void Append(ReadOnlySequence<byte> pieces)
    {
        var joined = ArrayPool<byte>.Shared.Rent((int)pieces.Length);
        pieces.CopyTo(joined);
        Append(joined.AsSpan(0, (int)pieces.Length));
        ArrayPool<byte>.Shared.Return(joined);
    }

    /// <summary>Fills the target with bytes that have been appended.</summary>
    public void Read(long offset, Span<byte> target)
    {
        lock (gate)
        {
            var fromFile = (int)Math.Clamp(fileBytes - offset, 0, target.Length);
            if (file is not null && fromFile > 0)
            {
                file.Position = offset;
                file.ReadExactly(target[..fromFile]);
            }

            tail.GetBuffer().AsSpan((int)Math.Max(0, offset - fileBytes), target.Length - fromFile).CopyTo(target[fromFile..]);
        }
    }

    public byte[] Read(long offset, int length)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(length);
        Read(offset, bytes);
        return bytes;
    }

    public byte[] ToArray() => Read(0, (int)Length);

    public void Dispose()
    {
        lock (gate)
        {
            file?.Dispose();
            tail.Dispose();
            space.GiveBack(tenant, chargedDiskBytes, chargedMemoryBytes);
            chargedDiskBytes = 0;
            chargedMemoryBytes = 0;
        }
    }

    /// <summary>Only this user may read it. It loses its name at once, so that not even a kill leaves a tenant's data behind.</summary>
    private static FileStream CreateFile()
    {
        var path = Path.Combine(Path.GetTempPath(), $"dispatch-{Guid.NewGuid():N}");
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, BufferSize = 0 };
        if (OperatingSystem.IsWindows())
        {
            options.Options = FileOptions.DeleteOnClose;
            return new FileStream(path, options);
        }

        options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var created = new FileStream(path, options);
        File.Delete(path);
        return created;
    }

    /// <returns>False where the disk is full or cannot be written.</returns>
    private bool TryWriteToFile(ReadOnlySpan<byte> bytes)
    {
        space.TakeDisk(tenant, tail.Length + bytes.Length);
        chargedDiskBytes += tail.Length + bytes.Length;
        try
        {
            file ??= CreateFile();
            file.Position = fileBytes;
            tail.WriteTo(file);
            file.Write(bytes);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // The last is how the runtime reports a limit on the size of files.
            return false;
        }

        fileBytes += tail.Length + bytes.Length;
        tail.SetLength(0);
        tail.Capacity = 0;
        return true;
    }
}
