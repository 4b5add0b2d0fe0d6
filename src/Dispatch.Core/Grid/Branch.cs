using Dispatch.Core.Model.Constraints;

namespace Dispatch.Core.Grid;

/// <summary>A line between bus indices. Its flow in MW is MwPerRadian·(θfrom − θto − ShiftRadians).</summary>
/// <param name="AngleLowMw">The least flow that its angle limits allow, as AngleHighMw is the most. Infinite where there is none.</param>
internal readonly record struct Branch(int From, int To, double MwPerRadian, double ShiftRadians, double AngleLowMw, double AngleHighMw)
{
    public static Branch Of(Line line, int from, int to, double baseMva)
    {
        var mwPerRadian = baseMva / (line.Reactance * (line.Tap ?? 1));
        var shiftRadians = double.DegreesToRadians(line.ShiftDegrees ?? 0);
        var atMin = mwPerRadian * (double.DegreesToRadians(line.MinAngleDegrees ?? double.NegativeInfinity) - shiftRadians);
        var atMax = mwPerRadian * (double.DegreesToRadians(line.MaxAngleDegrees ?? double.PositiveInfinity) - shiftRadians);
        return new Branch(from, to, mwPerRadian, shiftRadians, Math.Min(atMin, atMax), Math.Max(atMin, atMax));
    }
}
