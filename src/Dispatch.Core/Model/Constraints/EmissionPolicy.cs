namespace Dispatch.Core.Model.Constraints;

/// <summary>A price on a pollutant, a cap on it, or both. Mass is in the unit of the emission curves.</summary>
public sealed record EmissionPolicy
{
    /// <summary>Not negative.</summary>
    public double? PricePerMass { get; init; }

    /// <summary>The most that may be emitted over all intervals.</summary>
    public double? CapMass { get; init; }
}
