using Dispatch.Core.Model;

namespace Dispatch.Formats;

/// <summary>A fault past which a file cannot be read. The importer turns it into a refusal.</summary>
internal sealed class ImportException(string place, string detail, FaultKind kind = FaultKind.Unreadable) : Exception(detail)
{
    public Fault Fault { get; } = new(place, detail);

    public FaultKind Kind { get; } = kind;
}
