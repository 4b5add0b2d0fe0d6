namespace Dispatch.TestSupport;

/// <summary>Where the checkout and the optional third-party data are.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A file of the third-party data, which is no part of the project: in DISPATCH_DATA, or else in ../shared/data.</summary>
    /// <returns>Null where it is absent.</returns>
    public static string? SharedData(string relativePath)
    {
        var folder = Environment.GetEnvironmentVariable("DISPATCH_DATA") ?? Path.Combine(Root, "..", "shared", "data");
        var path = Path.GetFullPath(Path.Combine(folder, relativePath));
        return Path.Exists(path) ? path : null;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "DispatchService.sln")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName ?? throw new DirectoryNotFoundException("This program must run from within a checkout.");
    }
}
