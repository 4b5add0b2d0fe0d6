using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.BranchAndBound;

/// <summary>One interval at one bus: the units' output, less losses, must equal demand.</summary>
internal sealed record BusProblem(BusUnit[] Units, double DemandMw, LossModel? Losses)
{
    /// <summary>A constraint missed by no more than this is met, since outputs fed back from an earlier job carry rounding.</summary>
    public const double SlackMw = 5e-7;

    /// <summary>The interval that a diagnosis names.</summary>
    public int Interval { get; init; }

    /// <summary>Turns money per hour into the objective, on which the gap is measured and progress is reported.</summary>
    public double Hours { get; init; } = 1;

    /// <summary>An interval on its own. Only the first has ramps, from the units' previous output.</summary>
    public static BusProblem Of(DispatchProblem problem, int interval)
    {
        var units = new BusUnit[problem.Units.Length];
        for (var i = 0; i < units.Length; i++)
        {
            var data = problem.Units[i];
            var reach = interval == 0 && problem.IsRamped(0, i) && data.PreviousMw is { } previousMw
                ? new MwRange(previousMw - data.FallMw, previousMw + data.RiseMw)
                : new MwRange(double.NegativeInfinity, double.PositiveInfinity);
            units[i] = new BusUnit(data, problem.States[interval][i], reach);
        }

        return new BusProblem(units, problem.DemandMw[interval], problem.Losses) { Interval = interval, Hours = problem.IntervalHours };
    }
}

/// <param name="Reach">The closed window that ramps leave. It may be infinite, and may pass the unit's limits.</param>
internal readonly record struct BusUnit(UnitData Data, UnitState State, MwRange Reach)
{
    /// <summary>Added to the unit's cost for each MW, as when a constraint is priced instead of enforced.</summary>
    public double ExtraPricePerMwh { get; init; }

    /// <summary>The limits cut by the reach. Its width is negative where they do not meet.</summary>
    public MwRange Window => new(Math.Max(State.MinMw, Reach.LowMw), Math.Min(State.MaxMw, Reach.HighMw));
}
