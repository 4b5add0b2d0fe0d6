namespace Dispatch.Core.Model.Costs;

/// <summary>The cost over one range of output, both ends included.</summary>
public sealed record Fuel
{
    public required double FromMw { get; init; }

    public required double ToMw { get; init; }

    public required QuadraticCost Cost { get; init; }
}
