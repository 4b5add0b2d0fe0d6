using Dispatch.Core.Model.Costs;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>The families of constraints, from the most basic on. A diagnosis blames the first that cannot be met.</summary>
internal enum Family
{
    Ramps,
    Balance,
    Links,
    Angles,
    Lines,
    Contingencies,
    Reserves,
    StoredEnergy,
    Constraints,
    EmissionCaps,
}

/// <summary>
/// What is minimised over the intervals from First up to End: the request's objective, nothing, or the miss of one family.
/// </summary>
internal sealed record Goal(int First, int End, PenaltyPrices Prices)
{
    public int Count => End - First;

    /// <summary>False where only feasibility matters. Whatever the request priced is then free.</summary>
    public bool CountsCosts { get; init; } = true;

    /// <summary>Whether a line may lose more than its flow makes it. That is convex at any prices, and good only for a bound.</summary>
    public bool AllowsWaste { get; init; }

    /// <summary>Whether all that ties one interval to another is left out. That is quick to solve, and good only for a bound.</summary>
    public bool IsUntied { get; init; }

    /// <summary>Where it is given, the intervals are one window, which continues a schedule. That is good only for a schedule.</summary>
    public RestOfHorizon? Rest { get; init; }

    /// <summary>Whether it serves an early schedule, and so adds no rows that tie intervals.</summary>
    public bool IsProvisional => IsUntied || Rest is not null;

    /// <summary>In the last interval this family may be missed at 1 per MW, and those after it do not apply.</summary>
    public Family? Loosened { get; init; }

    /// <summary>The price of missing a constraint: infinite where it is hard, and zero where it does not apply.</summary>
    /// <param name="ownPrice">The constraint's own price, which replaces its family's.</param>
    public double Penalty(Family family, int interval, double? ownPrice = null)
    {
        var price = ownPrice ?? family switch
        {
            Family.Ramps => Prices.RampExcessPerMwh,
            Family.Lines or Family.Contingencies => Prices.LineOverloadPerMwh,
            Family.Reserves => Prices.ReserveShortfallPerMwh,
            _ => null,
        };
        return IsUntied && family is Family.Ramps or Family.EmissionCaps ? 0
            : price is { } perMwh ? Cost(perMwh)
            : interval < End - 1 || Loosened is null || family < Loosened ? double.PositiveInfinity
            : family == Loosened ? 1 : 0;
    }

    public double Cost(double price) => CountsCosts ? price : 0;
}
