namespace Dispatch.Core.Model.Costs;

/// <summary>Mass per hour at P MW, in the user's unit of mass: quadratic·P² + linear·P + constant + scale·exp(rate·P).</summary>
public sealed record EmissionCurve
{
    public double Quadratic { get; init; }

    public double Linear { get; init; }

    public double Constant { get; init; }

    public ExponentialTerm? Exponential { get; init; }
}

/// <summary>The term scale·exp(rate·P).</summary>
public sealed record ExponentialTerm
{
    /// <summary>Mass per hour.</summary>
    public double Scale { get; init; }

    /// <summary>Per MW.</summary>
    public double Rate { get; init; }
}
