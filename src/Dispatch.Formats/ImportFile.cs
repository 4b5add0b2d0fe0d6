namespace Dispatch.Formats;

/// <summary>A file as it was uploaded or read from disk.</summary>
/// <param name="Name">Shown in faults. Null for a bare request body.</param>
/// <param name="MediaType">As declared, with its charset if any. Browsers often get it wrong, so the content has the last word.</param>
public sealed record ImportFile(string? Name, string? MediaType, ReadOnlyMemory<byte> Content);
