using Dispatch.Core.Model.Constraints;

namespace Dispatch.Core.Model;

/// <summary>The plant and grid: what stays the same from job to job.</summary>
public sealed record PowerSystem
{
    public string? Name { get; init; }

    public required IReadOnlyList<Unit> Units { get; init; }

    public IReadOnlyList<Storage>? Storage { get; init; }

    public Losses? Losses { get; init; }

    public Network? Network { get; init; }
}
