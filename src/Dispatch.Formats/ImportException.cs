using Dispatch.Core.Model;

namespace Dispatch.Formats;

/// <summary>Faults past which a file cannot be read. The importer turns them into a refusal.</summary>
internal sealed class ImportException(IReadOnlyList<Fault> faults, FaultKind kind) : Exception
{
    public ImportException(string place, string detail, FaultKind kind = FaultKind.Unreadable)
        : this([new Fault(place, detail)], kind)
    {
    }

    public IReadOnlyList<Fault> Faults => faults;

    public FaultKind Kind => kind;
}
