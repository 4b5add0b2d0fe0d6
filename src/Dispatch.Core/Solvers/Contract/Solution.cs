using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.General.Components.Lines;

namespace Dispatch.Core.Solvers.Contract;

/// <summary>What a solver claims. The checker decides whether the schedule stands, and the outcome follows from cost and bound.</summary>
internal sealed record Solution
{
    /// <summary><see cref="StopReason.Infeasible"/> claims a proof that no schedule exists, and comes with a diagnosis.</summary>
    public required StopReason StoppedBy { get; init; }

    public Schedule? Schedule { get; init; }

    /// <summary>On the objective over all intervals, in money. Null where nothing is proven.</summary>
    public double? LowerBound { get; init; }

    public Prices? Prices { get; init; }

    /// <summary>The duals behind the bound, where they are not the schedule's prices. They tell what a near miss could save.</summary>
    public Prices? BoundPrices { get; init; }

    public SwarmReport? Swarm { get; init; }

    public IReadOnlyList<Diagnosis> Diagnosis { get; init; } = [];

    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}

/// <summary>The duals of a schedule, all per MWh whatever the interval's length.</summary>
/// <param name="BusPerMwh">[interval][bus]: the cost of one more MWh of demand there; NaN where there is no price.</param>
/// <param name="Basis">[interval].</param>
internal sealed record Prices(double[][] BusPerMwh, PriceBasis[] Basis)
{
    /// <summary>[interval][line], never negative. Null for all zero.</summary>
    public double[][]? LinePerMwh { get; init; }

    /// <summary>The shadow prices of emergency limits, where they are not zero.</summary>
    public IReadOnlyDictionary<(int Interval, int Outage, int Line), double>? ContingencyPerMwh { get; init; }

    /// <summary>[interval][reserve]; NaN where there is no price.</summary>
    public double[][]? ReservePerMwh { get; init; }

    /// <summary>By capped pollutant, never negative.</summary>
    public IReadOnlyDictionary<string, double>? EmissionCapPerMass { get; init; }

    /// <summary>What one MW of room on every priced limit would save, per hour and summed over the intervals.</summary>
    public double SumOfSizes() =>
        BusPerMwh.Sum(prices => prices.Max(Size))
        + (LinePerMwh ?? []).Concat(ReservePerMwh ?? []).Sum(prices => prices.Sum(Size))
        + (ContingencyPerMwh?.Values.Sum(Size) ?? 0);

    private static double Size(double price) => double.IsFinite(price) ? Math.Abs(price) : 0;
}
