namespace Dispatch.TestSupport.Service;

/// <summary>A new, empty folder that is erased on disposal.</summary>
public sealed class ScratchFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("dispatch-").FullName;

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
