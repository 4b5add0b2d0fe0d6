namespace Dispatch.Core.Solvers.Problem;

/// <summary>A range of power. Whether its ends count is said where it is used.</summary>
internal readonly record struct MwRange(double LowMw, double HighMw)
{
    public double WidthMw => HighMw - LowMw;
}
