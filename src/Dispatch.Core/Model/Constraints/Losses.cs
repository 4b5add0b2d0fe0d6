namespace Dispatch.Core.Model.Constraints;

/// <summary>Kron's loss formula in MW: baseMva·(pᵀ·b·p + b0·p + b00), where p is the units' output divided by baseMva.</summary>
public sealed record Losses
{
    /// <summary>The base of the coefficients: usually 100 for per-unit values, or 1 for values per MW.</summary>
    public required double BaseMva { get; init; }

    /// <summary>One row and one column per unit, in the units' order. It may be indefinite.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> B { get; init; }

    public IReadOnlyList<double>? B0 { get; init; }

    public double B00 { get; init; }
}
