namespace Dispatch.Core.Model.Costs;

/// <summary>Money per hour at P MW: quadratic·P² + linear·P + constant, plus the valve-point ripple.</summary>
public sealed record QuadraticCost
{
    public double Quadratic { get; init; }

    public double Linear { get; init; }

    public double Constant { get; init; }

    public ValvePoint? ValvePoint { get; init; }
}

/// <summary>The ripple |amplitude·sin(frequency·(origin − P))|, where the origin is the unit's minMw or the fuel's fromMw.</summary>
public sealed record ValvePoint
{
    /// <summary>Money per hour.</summary>
    public double Amplitude { get; init; }

    /// <summary>Radians per MW.</summary>
    public double Frequency { get; init; }
}
