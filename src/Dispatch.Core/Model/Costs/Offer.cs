namespace Dispatch.Core.Model.Costs;

/// <summary>Price bands that run up from the unit's minMw and reach its maxMw. Prices may be negative or fall.</summary>
public sealed record Offer
{
    public double CostPerHourAtMin { get; init; }

    public required IReadOnlyList<OfferBand> Bands { get; init; }
}

/// <summary>The price of each MW between the end of the band before and toMw.</summary>
public sealed record OfferBand
{
    public required double ToMw { get; init; }

    public required double PricePerMwh { get; init; }
}
