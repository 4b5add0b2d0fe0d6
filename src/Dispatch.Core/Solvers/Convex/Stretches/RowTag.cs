using Dispatch.Core.Solvers.Convex.Lines;

namespace Dispatch.Core.Solvers.Convex.Stretches;

internal enum RowRole
{
    /// <summary>Says only what a column means, or steers a step.</summary>
    Auxiliary,
    Ramp,
    Balance,
    Line,
    Requirement,
    StoredEnergy,
    FinalEnergy,
    Losses,
    Cap,
}

/// <summary>What a row of a program stands for.</summary>
/// <param name="Index">The unit, island, reserve, store or cap.</param>
internal readonly record struct RowTag(RowRole Role, int Interval, int Index = 0, LineLimit? Line = null);

/// <summary>A row with a figure of its own: its multiplier, or by how much its activity lies above its limits.</summary>
internal readonly record struct TaggedValue(RowTag Tag, double Value);
