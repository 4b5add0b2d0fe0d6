using Dispatch.Core.Model;
using Dispatch.Formats.Matpower;

namespace Dispatch.Formats;

/// <summary>Reads a system from JSON, a MATPOWER case, or tables in CSV or xlsx.</summary>
public static class SystemImporter
{
    public static Parsed<ImportedSystem> Import(IReadOnlyList<ImportFile> files, ImportOptions options)
    {
        var log = new ImportLog();
        var settings = ImportSettings.From(options, log);
        try
        {
            var draft = MatpowerReader.Read(TextDecoder.Decode(files[0]), files[0].Name, settings.DcModel, log);
            return draft is null || log.Faults.Count > 0 ? new(log.Faults) : new(new ImportedSystem(draft.System, null), log.Warnings);
        }
        catch (ImportException refusal)
        {
            return new([refusal.Fault], refusal.Kind);
        }
    }
}
