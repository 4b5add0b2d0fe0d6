using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.SingleBus;

/// <summary>
/// One interval at one bus: the units' output, less losses, must equal demand. Of its ramps there remains only what they leave in reach.
/// </summary>
internal sealed record BusProblem(DispatchProblem Whole, int Interval)
{
    /// <summary>[unit]: added to its cost for each MW, as when a constraint is priced instead of enforced.</summary>
    public double[]? ExtraPricePerMwh { get; init; }

    public UnitState[] States { get; } = Whole.States[Interval];

    public double DemandMw { get; } = Whole.DemandMw[Interval];

    public LossModel? Losses { get; } = Whole.Losses;

    /// <summary>Turns money per hour into the objective, on which the gap is measured and progress is reported.</summary>
    public double Hours { get; } = Whole.IntervalHours;

    public ReadOnlySpan<MwRange> Allowed(int unit) => Whole.Reach.Allowed(Interval, unit);

    public double CostPerHour(double[] outputMw)
    {
        var cost = 0.0;
        for (var i = 0; i < outputMw.Length; i++)
        {
            cost += States[i].CostPerHour(outputMw[i]) + (ExtraPricePerMwh?[i] ?? 0) * outputMw[i];
        }

        return cost;
    }
}
