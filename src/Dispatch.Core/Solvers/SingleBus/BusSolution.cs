using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;

namespace Dispatch.Core.Solvers.SingleBus;

/// <summary>When a search may end. One that its budget ends gives the same answer on every run.</summary>
/// <param name="NodeCapacity">The nodes held in memory, past which the tree is searched depth first.</param>
/// <param name="TreeHeadStart">The nodes after which the dynamic program joins in.</param>
internal readonly record struct SearchLimits(
    double RelativeGap, long NodeBudget = long.MaxValue, int NodeCapacity = 1_000_000, long TreeHeadStart = 200);

/// <summary>The answer to a <see cref="BusProblem"/>. Its money includes the units' extra prices.</summary>
internal sealed record BusSolution
{
    /// <summary><see cref="StopReason.Iterations"/> where the node budget ran out.</summary>
    public required StopReason StoppedBy { get; init; }

    /// <summary>The best schedule found, if any.</summary>
    public double[]? OutputMw { get; init; }

    public double CostPerHour { get; init; } = double.PositiveInfinity;

    /// <summary>Minus infinity where nothing is proven, and plus infinity where no schedule exists.</summary>
    public double LowerBoundPerHour { get; init; } = double.PositiveInfinity;

    /// <summary>NaN where there is no schedule, or no unit can move.</summary>
    public double PricePerMwh { get; init; } = double.NaN;

    public PriceBasis Basis { get; init; }

    /// <summary>What one MW of near miss in the balance is worth.</summary>
    public double SensitivityPerHour => double.MaxNumber(0, Math.Abs(PricePerMwh));

    public Prices? Prices => double.IsNaN(PricePerMwh) ? null : new Prices([[PricePerMwh]], [Basis]);

    public IReadOnlyList<Diagnosis> Diagnosis { get; init; } = [];

    public long Nodes { get; init; }
}
