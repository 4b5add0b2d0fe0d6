namespace Dispatch.Core.Model.Constraints;

/// <summary>
/// A reserve product, optimised with energy. A unit's awards in one direction share its room between output and limit,
/// and each MW counts towards one product only.
/// </summary>
public sealed record Reserve
{
    public required string Id { get; init; }

    public required ReserveDirection Direction { get; init; }

    public required Series<double> RequirementMw { get; init; }

    /// <summary>
    /// The time to deliver. A unit's awards in this product, and in those of the same direction that are as fast or faster,
    /// add up to at most its ramp rate times this time. Ramps do not limit the product if left out.
    /// </summary>
    public double? ResponseMinutes { get; init; }

    /// <summary>The ids of the units that may provide it; every unit if left out.</summary>
    public IReadOnlyList<string>? EligibleUnits { get; init; }

    /// <summary>By unit id. An eligible unit without an offer provides reserve at no charge.</summary>
    public IReadOnlyDictionary<string, ReserveOffer>? Offers { get; init; }
}

public enum ReserveDirection
{
    Up,
    Down,
}

public sealed record ReserveOffer
{
    /// <summary>The price of holding one MW for one hour; not negative.</summary>
    public double PricePerMwh { get; init; }

    public double? MaxMw { get; init; }
}
