namespace Dispatch.Core.Model.Results;

/// <summary>One interval of a schedule.</summary>
public sealed record IntervalResult
{
    public DateTimeOffset? Start { get; init; }

    public required double DemandMw { get; init; }

    public required double LossesMw { get; init; }

    /// <summary>Generation less losses less demand. It is zero in a job's result, unless the request priced a violation.</summary>
    public required double MismatchMw { get; init; }

    public required double CostPerHour { get; init; }

    /// <summary>The cost of one more MWh of demand, with discrete choices held fixed. Absent with several islands.</summary>
    public double? PricePerMwh { get; init; }

    public PriceBasis? PriceBasis { get; init; }

    public double? CurtailedMw { get; init; }

    /// <summary>Mass per hour by pollutant.</summary>
    public IReadOnlyDictionary<string, double>? EmissionsPerHour { get; init; }

    public required IReadOnlyList<UnitResult> Units { get; init; }

    public IReadOnlyList<StorageResult>? Storage { get; init; }

    public IReadOnlyList<ReserveResult>? Reserves { get; init; }

    public IReadOnlyList<BusResult>? Buses { get; init; }

    /// <summary>The lines in service.</summary>
    public IReadOnlyList<LineResult>? Lines { get; init; }
}

public enum PriceBasis
{
    /// <summary>The cost of the next MW.</summary>
    NextMw,

    /// <summary>The cost of the last MW, since no more can be had.</summary>
    LastMw,

    /// <summary>A valid dual. At a kink it lies between the cost of the last MW and that of the next.</summary>
    Dual,
}

public sealed record UnitResult
{
    public required string Id { get; init; }

    public required double OutputMw { get; init; }

    public required double CostPerHour { get; init; }

    /// <summary>What holds the unit where it is. Absent where it is free to move both ways.</summary>
    public UnitLimit? LimitedBy { get; init; }

    /// <summary>The slope of its cost: upwards, or downwards where it cannot rise.</summary>
    public double? IncrementalCostPerMwh { get; init; }

    /// <summary>1 / (1 − ∂losses/∂output), where the system has losses.</summary>
    public double? PenaltyFactor { get; init; }

    public double? CurtailedMw { get; init; }

    /// <summary>Awards by reserve id, where they are not zero.</summary>
    public IReadOnlyDictionary<string, double>? ReserveMw { get; init; }

    /// <summary>Mass per hour by pollutant.</summary>
    public IReadOnlyDictionary<string, double>? EmissionsPerHour { get; init; }
}

public enum UnitLimit
{
    Min,
    Max,
    Ramp,
    Zone,
    ValvePoint,

    /// <summary>The edge between two fuels or two offer bands.</summary>
    Breakpoint,
    Reserve,
    Offline,
}

/// <param name="OutputMw">Discharge is positive, charge negative.</param>
/// <param name="EnergyMwh">The state of charge at the interval's end.</param>
public sealed record StorageResult(string Id, double OutputMw, double EnergyMwh);

/// <param name="PricePerMwh">The clearing price: the cost of requiring one more MW for an hour.</param>
public sealed record ReserveResult(string Id, double RequirementMw, double AwardedMw, double? PricePerMwh);

public sealed record BusResult
{
    public required string Id { get; init; }

    public required double DemandMw { get; init; }

    /// <summary>energy + congestion. Absent on an island with nothing to dispatch.</summary>
    public double? PricePerMwh { get; init; }

    /// <summary>The island's price per MWh, weighted by positive demand.</summary>
    public double? Energy { get; init; }

    public double? Congestion { get; init; }

    public double? UnservedMw { get; init; }

    public double? SurplusMw { get; init; }
}

/// <param name="FlowMw">Positive from the line's "from" bus to its "to" bus.</param>
/// <param name="LoadingPercent">The flow's size against limitMw, where the line has one.</param>
/// <param name="ShadowPricePerMwh">What one more MW of room, under its MW or angle limit, would save per hour; never negative.</param>
public sealed record LineResult(string Id, double FlowMw, double? LoadingPercent, double? ShadowPricePerMwh);
