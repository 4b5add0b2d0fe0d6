using Dispatch.Core.Model.Costs;

namespace Dispatch.Core.Model;

/// <summary>What holds for a unit in this job only. It overrides the system, and narrows limits without moving cost curves.</summary>
public sealed record UnitConditions
{
    /// <summary>Output in the interval before the first. Null clears the system's value.</summary>
    public Clearable PreviousMw { get; init; }

    /// <summary>False if the unit was offline before the first interval, which is then a start and has no ramp.</summary>
    public bool? PreviousOnline { get; init; }

    public Series<bool>? Online { get; init; }

    public Series<double>? MinMw { get; init; }

    public Series<double>? MaxMw { get; init; }

    /// <summary>
    /// What wind, sun or water allows. It caps output, and the part within the unit's limit that goes unused is curtailment.
    /// </summary>
    public Series<double>? AvailableMw { get; init; }

    /// <summary>Replaces the unit's cost. Its bands run from the system's minMw to the system's maxMw.</summary>
    public Series<Offer>? Offer { get; init; }
}

/// <summary>What holds for a line in this job only.</summary>
public sealed record LineConditions
{
    public Series<bool>? InService { get; init; }

    /// <summary>A derating: at most the line's own limit.</summary>
    public Series<double>? LimitMw { get; init; }

    /// <summary>A derating of the limit after a contingency: at most the line's own.</summary>
    public Series<double>? EmergencyLimitMw { get; init; }
}

/// <summary>What holds for a store in this job only.</summary>
public sealed record StorageConditions
{
    public double? InitialEnergyMwh { get; init; }

    /// <summary>Null clears the system's value, which leaves the last state of charge free.</summary>
    public Clearable FinalEnergyMwh { get; init; }
}
