namespace Dispatch.Core.Model.Constraints;

/// <summary>
/// Limits on the change of output between consecutive intervals in which the unit is online. A limit left out does not apply.
/// </summary>
public sealed record Ramp
{
    /// <summary>Output in the interval before the first.</summary>
    public double? PreviousMw { get; init; }

    public double? UpMwPerHour { get; init; }

    public double? DownMwPerHour { get; init; }

    /// <summary>The most output in an online interval that follows an offline one.</summary>
    public double? StartupMaxMw { get; init; }

    /// <summary>The most output in an online interval that an offline one follows.</summary>
    public double? ShutdownMaxMw { get; init; }
}
