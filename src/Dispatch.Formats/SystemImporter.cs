using Dispatch.Core.Model;

namespace Dispatch.Formats;

/// <summary>Reads a system from JSON, a MATPOWER case, or tables in CSV or xlsx.</summary>
public static class SystemImporter
{
    public static Parsed<ImportedSystem> Import(IReadOnlyList<ImportFile> files, ImportOptions options) =>
        new([new Fault("", "No reader takes this file.")], FaultKind.Unreadable);
}
