namespace Dispatch.Core.Model.Costs;

/// <summary>
/// Prices at which a constraint may be broken, charged on MW times hours. A constraint without a price is hard.
/// Each violation is listed in the result.
/// </summary>
public sealed record PenaltyPrices
{
    /// <summary>Demand left unserved, at any bus up to its own demand.</summary>
    public double? UnservedPerMwh { get; init; }

    /// <summary>Generation that no demand takes, at any bus.</summary>
    public double? SurplusPerMwh { get; init; }

    /// <summary>A change of output beyond a ramp rate. Start-up and shut-down limits stay hard.</summary>
    public double? RampExcessPerMwh { get; init; }

    /// <summary>
    /// Flow beyond a line's MW limit, charged for the intact grid and again for each contingency. Angle limits stay hard.
    /// </summary>
    public double? LineOverloadPerMwh { get; init; }

    public double? ReserveShortfallPerMwh { get; init; }
}
