namespace Dispatch.Api.Storage;

/// <summary>The ids of jobs and stored systems: UUIDs of version 7, which sort by age and so keep the indexes compact.</summary>
internal static class Ids
{
    public static string New() => Guid.CreateVersion7().ToString("N");

    /// <summary>Other text names nothing, and is not sent to the database, which refuses some characters.</summary>
    public static bool IsWellFormed(string id) => id.Length == 32 && id.All(char.IsAsciiHexDigitLower);
}
