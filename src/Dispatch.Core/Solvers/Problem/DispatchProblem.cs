using Dispatch.Core.Grid;
using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.Problem;

/// <summary>A scenario laid out in arrays for the solvers. The checker does not use it, so a mistake here cannot hide.</summary>
internal sealed class DispatchProblem
{
    public const double MostLeverage = 1000;

    private const int LimitsBeforeStop = 200_000;

    private readonly SolveControl? control;
    private double? boundBeforeNarrowRefutation;

    /// <param name="control">Lets a stop end the work on a very large problem, by <see cref="OperationCanceledException"/>.</param>
    public DispatchProblem(Scenario scenario, SolveControl? control = null, double marginMw = 0)
    {
        this.control = control;
        Scenario = scenario;
        MarginMw = marginMw;
        Features = RequestFeatures.Of(scenario);
        Units = new UnitData[scenario.Units.Count];
        States = new UnitState[IntervalCount][];
        BusDemandMw = new double[IntervalCount][];
        DemandMw = new double[IntervalCount];
        for (var t = 0; t < IntervalCount; t++)
        {
            StopIfAsked();
            States[t] = new UnitState[Units.Length];
            BusDemandMw[t] = scenario.BusDemandMw(t);
            DemandMw[t] = BusDemandMw[t].Sum();
        }

        var steepestWithMargin = marginMw == 0 ? 0 : MostLeverage * Math.Max(1, MedianSlope(scenario));
        for (var i = 0; i < Units.Length; i++)
        {
            StopIfAsked();
            Units[i] = UnitData.Of(scenario, i, marginMw);
            FillStates(i, steepestWithMargin);
        }

        Losses = scenario.System.Losses is { } losses ? new LossModel(losses) : null;
        var end = scenario.IsUndecided ? 0 : IntervalCount;
        Reach = new Reach(this, end, hardRampsEnd: Has(Features.PricedRampExcess) ? 0 : end, control);
        for (var i = 0; i < Units.Length && end > 0 && !Reach.IsBlocked; i++)
        {
            MoveFuelEdges(i);
        }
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

    public ReserveOffers ReserveOffers => field ??= new ReserveOffers(Scenario, MarginMw);

    public PowerGrid Grid => field ??= new PowerGrid(Scenario);

    public Features Features { get; }

    /// <summary>Of no interval at all while the commitment is undecided, since reach depends on it.</summary>
    public Reach Reach { get; }

    /// <summary>
    /// By how much the limits are widened. It is zero, but in a second try at a request whose limits fall short only
    /// together, as when each of several is rounded to six decimals.
    /// </summary>
    public double MarginMw { get; }

    /// <summary>What is left to forgive on a limit that has the margin.</summary>
    public double ForgivenMw => Tolerance.NearMiss - MarginMw;

    /// <summary>For prices, an output this near to a limit or a kink is on it. The margins of several limits can add up to room.</summary>
    public double TouchingMw => Tolerance.AtLimit + Tolerance.Violation + Math.Min(Tolerance.NarrowMiss, (2 + LimitCount) * MarginMw);

    /// <summary>About how many limits can fall short together.</summary>
    public double LimitCount => 1 + (double)(Scenario.ResourceCount + Scenario.Links.Count + Scenario.Bids.Count) * IntervalCount;

    /// <summary>A miss that the margin might close: that of every limit, or of one through a weak line or a short interval.</summary>
    public double NarrowMw => (MostLeverage + Math.Min(MostLeverage, LimitCount)) * Tolerance.AtLimit;

    /// <summary>The largest sum of the sizes of any relaxation's multipliers so far, in money.</summary>
    public double Sensitivity { get; set; }

    /// <summary>Set by whatever rules a choice out, or charges it a penalty, for a <see cref="Tolerance.NarrowMiss"/>.</summary>
    public bool HasNarrowRefutation
    {
        get;
        set
        {
            if (value && !field)
            {
                boundBeforeNarrowRefutation = control?.State.LowerBound - Tolerance.AtLimit * Sensitivity;
            }

            field |= value;
        }
    }

    /// <summary>
    /// What may be claimed of a bound until a solve with a margin has borne it out: no more than was proven before the first narrow
    /// refutation, less what the margin could be worth at the multipliers of that proof.
    /// </summary>
    public double? Unconfirmed(double? bound) => !HasNarrowRefutation || MarginMw >= Tolerance.NearMiss ? bound
        : bound < boundBeforeNarrowRefutation ? bound
        : boundBeforeNarrowRefutation;

    public bool Has(Features feature) => (Features & feature) != 0;

    public bool HasOnly(Features features) => (Features & ~features) == 0;

    /// <summary>Whether a ramp ties the unit's output in this interval to that in the one before, or to its previous output.</summary>
    public bool IsRamped(int interval, int unit) =>
        States[interval][unit].Online && (interval == 0 ? Units[unit].PreviousMw is not null : States[interval - 1][unit].Online);

    private static double MedianSlope(Scenario scenario) => scenario.Units
        .Select((unit, i) => Math.Abs(CostPiece.Of(unit, scenario.OfferOf(0, i))[^1].SmoothSlope(unit.MaxMw)))
        .Order()
        .ElementAt((scenario.Units.Count - 1) / 2);

    /// <summary>A small problem is laid out whatever the time, since its solver may still have an answer at once.</summary>
    private void StopIfAsked()
    {
        if (LimitCount > LimitsBeforeStop)
        {
            control?.ThrowIfStopped();
        }
    }

    private void FillStates(int i, double steepestWithMargin)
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

            var minMw = Scenario.MinMw(t, i);

            // A unit of last resort would save real money by going a margin below its minimum, so it keeps the limit on which it leans.
            if (MarginMw > 0)
            {
                minMw -= cost[0].SmoothSlope(minMw) > steepestWithMargin ? 0 : MarginMw;
                maxMw += cost[^1].SmoothSlope(maxMw) < -steepestWithMargin ? 0 : MarginMw;
            }

            States[t][i] = new UnitState(true, minMw <= maxMw + ForgivenMw ? Math.Min(minMw, maxMw) : minMw, maxMw, cost);
        }
    }

    private void MoveFuelEdges(int i)
    {
        for (var t = 0; t < IntervalCount && Scenario.Units[i].Fuels is { Count: > 1 }; t++)
        {
            ref var state = ref States[t][i];
            HasNarrowRefutation |= FuelEdges.AreNarrowlyMissed(state.Cost, Reach.HullsAt(t)[i]);
            state = state with { Cost = FuelEdges.MovedTo(state.Cost, Reach.Allowed(t, i)) };
        }
    }
}
