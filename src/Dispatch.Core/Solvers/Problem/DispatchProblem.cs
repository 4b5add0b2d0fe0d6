using Dispatch.Core.Model;

namespace Dispatch.Core.Solvers.Problem;

/// <summary>A scenario laid out in arrays for the solvers. The checker does not use it, so a mistake here cannot hide.</summary>
internal sealed class DispatchProblem
{
    public DispatchProblem(Scenario scenario)
    {
        Scenario = scenario;
        Units = new UnitData[scenario.Units.Count];
        States = new UnitState[IntervalCount][];
        BusDemandMw = new double[IntervalCount][];
        DemandMw = new double[IntervalCount];
        for (var t = 0; t < IntervalCount; t++)
        {
            States[t] = new UnitState[Units.Length];
            BusDemandMw[t] = scenario.BusDemandMw(t);
            DemandMw[t] = BusDemandMw[t].Sum();
        }

        for (var i = 0; i < Units.Length; i++)
        {
            Units[i] = UnitData.Of(scenario, i);
            FillStates(i);
        }

        Losses = scenario.System.Losses is { } losses ? new LossModel(losses) : null;
    }

    /// <summary>For what the arrays leave out: lines, storage, reserves, emissions and penalty prices.</summary>
    public Scenario Scenario { get; }

    public int IntervalCount => Scenario.IntervalCount;

    public double IntervalHours => Scenario.IntervalHours;

    public UnitData[] Units { get; }

    /// <summary>[interval][unit].</summary>
    public UnitState[][] States { get; }

    /// <summary>[interval][bus].</summary>
    public double[][] BusDemandMw { get; }

    /// <summary>[interval], over all buses.</summary>
    public double[] DemandMw { get; }

    public LossModel? Losses { get; }

    public bool HasNetwork => Scenario.System.Network is not null;

    /// <summary>Whether it has storage, reserves, an emission policy or a penalty price.</summary>
    public bool HasMarketFeatures =>
        Scenario.Stores.Count > 0
        || Scenario.Reserves.Count > 0
        || Scenario.Request.EmissionPolicies is { Count: > 0 }
        || (Scenario.Request.PenaltyPrices is { } prices && prices != new Model.Costs.PenaltyPrices());

    /// <summary>Whether a ramp ties the unit's output in this interval to that in the one before, or to its previous output.</summary>
    public bool IsRamped(int interval, int unit) =>
        States[interval][unit].Online && (interval == 0 ? Units[unit].PreviousMw is not null : States[interval - 1][unit].Online);

    private void FillStates(int i)
    {
        var unit = Scenario.Units[i];
        var offer = Scenario.OfferOf(0, i);
        var cost = CostPiece.Of(unit, offer);
        for (var t = 0; t < IntervalCount; t++)
        {
            if (!Scenario.IsOnline(t, i))
            {
                States[t][i] = UnitState.Offline;
                continue;
            }

            if (!ReferenceEquals(offer, Scenario.OfferOf(t, i)))
            {
                offer = Scenario.OfferOf(t, i);
                cost = CostPiece.Of(unit, offer);
            }

            var maxMw = Scenario.MaxMw(t, i);
            if (unit.Ramp?.StartupMaxMw is { } startupMw && !Scenario.IsOnline(t - 1, i))
            {
                maxMw = Math.Min(maxMw, startupMw);
            }

            if (unit.Ramp?.ShutdownMaxMw is { } shutdownMw && t + 1 < IntervalCount && !Scenario.IsOnline(t + 1, i))
            {
                maxMw = Math.Min(maxMw, shutdownMw);
            }

            States[t][i] = new UnitState(true, Scenario.MinMw(t, i), maxMw, cost);
        }
    }
}
