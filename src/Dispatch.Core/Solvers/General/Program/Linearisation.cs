namespace Dispatch.Core.Solvers.General.Program;

/// <summary>The point at which a window's curved rows are tangents, and the multipliers that weigh their curvature.</summary>
/// <param name="OutputMw">[interval of the window][unit].</param>
internal sealed record Linearisation(double[][] OutputMw)
{
    /// <summary>Of the curved components' rows, where they are not zero.</summary>
    public IReadOnlyDictionary<RowTag, double> Multipliers { get; init; } = new Dictionary<RowTag, double>();

    /// <summary>A proximal term, in money per MWh: a move across a unit's whole range raises its slope by twice this.</summary>
    public double Damping { get; init; }

    /// <summary>Whether costs are set aside to restore feasibility, that is, to find any point that meets the curved rows.</summary>
    public bool Restores { get; init; }
}
