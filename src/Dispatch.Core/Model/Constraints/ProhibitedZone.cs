namespace Dispatch.Core.Model.Constraints;

/// <summary>A range of output whose inside is forbidden. Its edges are allowed.</summary>
public sealed record ProhibitedZone
{
    public required double FromMw { get; init; }

    public required double ToMw { get; init; }
}
