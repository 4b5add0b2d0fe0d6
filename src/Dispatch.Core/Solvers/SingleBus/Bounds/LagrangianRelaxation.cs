using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.SingleBus.Curves;
using Dispatch.Core.Solvers.SingleBus.Schedules;

namespace Dispatch.Core.Solvers.SingleBus.Bounds;

/// <summary>
/// Bounds a box from below, and finds the mixtures that attain the bound. Without losses one price search does it. With them the
/// estimate of losses is anchored again and again, by Frank and Wolfe's steps, until it is no longer what holds the bound down.
/// </summary>
internal sealed class LagrangianRelaxation
{
    private const int MaxAnchors = 20;

    /// <summary>The anchor after which a local search finishes what the steps have been slow to.</summary>
    private const int PatientAnchors = 4;

    private readonly Fleet fleet;
    private readonly Box box;
    private readonly Incumbent incumbent;
    private readonly SolveControl control;
    private readonly LossEstimate? losses;
    private readonly PriceSearch search;
    private readonly Mixture[] mixtures;
    private readonly Mixture[] proposal;
    private readonly double[] moveMw;
    private readonly List<int> tied = [];

    public LagrangianRelaxation(Fleet fleet, Box box, Incumbent incumbent, SolveControl control)
    {
        this.fleet = fleet;
        this.box = box;
        this.incumbent = incumbent;
        this.control = control;
        losses = fleet.Bus.Losses is { } model ? new LossEstimate(fleet, model, incumbent, control) : null;
        search = new PriceSearch(fleet, box, losses);
        mixtures = new Mixture[fleet.Count];
        MeanMw = new double[fleet.Count];
        proposal = losses is null ? mixtures : new Mixture[fleet.Count];
        moveMw = losses is null ? [] : new double[fleet.Count];
    }

    public double Price => search.Price;

    /// <inheritdoc cref="PriceSearch.Lacking"/>
    public Direction Lacking => search.Lacking;

    public ReadOnlySpan<Mixture> Mixtures => mixtures;

    public double[] MeanMw { get; }

    /// <summary>The unit whose mixture gains most over its mean output, or −1 where none gains.</summary>
    public int WorstUnit { get; private set; }

    /// <summary>About what the mean outputs really cost.</summary>
    public double CostOfMeans { get; private set; }

    /// <summary>Whether the estimate of losses leaves far more of the gap than any mixture does.</summary>
    public bool IsHeldDownByLosses { get; private set; }

    private double WorstGain { get; set; }

    /// <summary>Makes a schedule the first anchor of the next box.</summary>
    public void StartFrom(ReadOnlySpan<double> outputMw)
    {
        for (var i = 0; i < mixtures.Length; i++)
        {
            mixtures[i] = PureNear(i, outputMw[i]);
        }
    }

    /// <inheritdoc cref="LossEstimate.Refit"/>
    public void Refit() => losses?.Refit();

    /// <returns>
    /// A lower bound on the box, infinite where it cannot meet demand. The mixtures are set only if it is below the cutoff.
    /// </returns>
    public double Solve(double startPrice)
    {
        if (losses is not null)
        {
            return SolveWithLosses(losses, startPrice);
        }

        search.Run(startPrice, incumbent.Cutoff, control);
        if (search.Bound < incumbent.Cutoff)
        {
            Propose();
            Assess();
        }

        return search.Bound;
    }

    private double SolveWithLosses(LossEstimate estimate, double price)
    {
        for (var i = 0; i < mixtures.Length; i++)
        {
            var isInside = mixtures[i].LowMw >= box.LowMw[i] && mixtures[i].HighMw <= box.HighMw[i];
            mixtures[i] = isInside ? mixtures[i] : PureNear(i, mixtures[i].MeanMw);
            MeanMw[i] = mixtures[i].MeanMw;
        }

        estimate.AnchorAt(MeanMw);
        var bound = double.NegativeInfinity;
        for (var anchor = 1; ; anchor++)
        {
            search.Run(price, incumbent.Cutoff, control);
            bound = Math.Max(bound, search.Bound);
            price = search.Price;
            if (bound >= incumbent.Cutoff)
            {
                return bound;
            }

            Propose();
            StepTowardsProposal(estimate);
            var ceiling = Ceiling(estimate);
            var isGoodEnough = ceiling - bound <= incumbent.AllowedGap(bound) / 4
                || (ceiling < incumbent.Cutoff && ceiling - bound < WorstGain);
            if (isGoodEnough || anchor == MaxAnchors || control.ShouldStop)
            {
                IsHeldDownByLosses = WorstGain < Math.Abs(ceiling - bound) / 100;
                return bound;
            }

            if (anchor == PatientAnchors && WorstGain < ceiling - bound)
            {
                AnchorAtLocalOptimum(estimate, ceiling);
            }
        }
    }

    /// <summary>
    /// Blends the supplies on either side of demand. Units that would gain by mixing are all indifferent at the price, so they are
    /// filled one after another and at most one is left mixed.
    /// </summary>
    private void Propose()
    {
        var (below, above) = search.Bracket;
        var blend = search.Blend;
        var tiedMw = 0.0;
        tied.Clear();
        for (var i = 0; i < proposal.Length; i++)
        {
            proposal[i] = Mixture.Of(below, i);
            if (below.OutputMw[i] == above.OutputMw[i])
            {
                continue;
            }

            proposal[i] = proposal[i].With(Mixture.Of(above, i), blend);
            if (Purify(i, ref proposal[i]) > 0)
            {
                tied.Add(i);
                tiedMw += blend * JumpMw(i);
            }
        }

        foreach (var i in tied)
        {
            var weight = JumpMw(i) > 0 ? Math.Clamp(tiedMw / JumpMw(i), 0, 1) : blend;
            proposal[i] = Mixture.Of(below, i).With(Mixture.Of(above, i), weight);
            tiedMw = weight is > 0 and < 1 && JumpMw(i) > 0 ? 0 : tiedMw - weight * JumpMw(i);
        }

        double JumpMw(int i) => losses is null
            ? above.OutputMw[i] - below.OutputMw[i]
            : losses.AddedMw(i, above.OutputMw[i], Curvature(i)) - losses.AddedMw(i, below.OutputMw[i], Curvature(i));
    }

    /// <summary>
    /// The step that is best along the line, on which the Lagrangian falls by the bound's slack and rises by the underestimate.
    /// </summary>
    private void StepTowardsProposal(LossEstimate estimate)
    {
        for (var i = 0; i < mixtures.Length; i++)
        {
            moveMw[i] = proposal[i].MeanMw - mixtures[i].MeanMw;
        }

        var slack = Ceiling(estimate) - search.Bound;
        var underestimate = estimate.Underestimate(moveMw, Price);
        var step = slack < 2 * underestimate ? slack / (2 * underestimate) : 1;
        for (var i = 0; i < mixtures.Length; i++)
        {
            mixtures[i] = mixtures[i].With(proposal[i], step);
        }

        Assess();
        estimate.AnchorAt(MeanMw);
    }

    /// <summary>About the most to which better anchors could lift the bound: the mixtures' cost, with any imbalance charged for.</summary>
    private double Ceiling(LossEstimate estimate)
    {
        var curvatures = estimate.Curvatures(Price);
        var cost = 0.0;
        var shortfallMw = fleet.Bus.DemandMw - estimate.DeliveredAtAnchorMw;
        for (var i = 0; i < mixtures.Length; i++)
        {
            cost += mixtures[i].Cost;
            shortfallMw += curvatures[i] * mixtures[i].Variance;
        }

        return cost + Price * shortfallMw + Math.Abs(Price * shortfallMw) / 4;
    }

    private void AnchorAtLocalOptimum(LossEstimate estimate, double ceiling)
    {
        if (incumbent.OfferPolished(MeanMw) is not { } optimum || optimum.CostPerHour() > ceiling)
        {
            return;
        }

        for (var i = 0; i < mixtures.Length; i++)
        {
            if (optimum.OutputMw[i] < box.LowMw[i] || optimum.OutputMw[i] > box.HighMw[i])
            {
                return;
            }
        }

        for (var i = 0; i < mixtures.Length; i++)
        {
            mixtures[i] = PureNear(i, optimum.OutputMw[i]);
        }

        estimate.AnchorAt(optimum.OutputMw);
    }

    private void Assess()
    {
        WorstUnit = -1;
        WorstGain = 0;
        CostOfMeans = 0;
        for (var i = 0; i < mixtures.Length; i++)
        {
            var gain = mixtures[i].IsPure ? 0 : Purify(i, ref mixtures[i]);
            if (gain > WorstGain)
            {
                WorstUnit = i;
                WorstGain = gain;
            }

            MeanMw[i] = mixtures[i].MeanMw;
            CostOfMeans += mixtures[i].Cost + gain;
        }
    }

    /// <summary>Replaces a mixture by its mean output where that is allowed and no dearer.</summary>
    /// <returns>Otherwise what the mixture gains. A forbidden mean counts by its distance from an allowed output.</returns>
    private double Purify(int unit, ref Mixture mixture)
    {
        var pure = PureNear(unit, mixture.MeanMw);
        var gain = pure.Cost - mixture.Cost - Price * Curvature(unit) * mixture.Variance;
        if (pure.MeanMw != mixture.MeanMw)
        {
            var distanceMw = pure.MeanMw - mixture.MeanMw;
            return Math.Max(0, gain - Price * distanceMw) + (0.01 * Math.Abs(Price) + 1e-6) * Math.Abs(distanceMw);
        }

        if (gain > Tolerance.SumRounding * (Math.Abs(pure.Cost) + Math.Abs(Price * pure.MeanMw)))
        {
            return gain;
        }

        mixture = pure;
        return 0;
    }

    private double Curvature(int unit) => losses?.Curvatures(Price)[unit] ?? 0;

    private Mixture PureNear(int unit, double outputMw)
    {
        var ranges = box[unit];
        ref readonly var range = ref ranges[Fleet.Nearest(ranges, outputMw, 0)];
        outputMw = range.Clamp(outputMw);
        return Mixture.Pure(outputMw, range.Cost(outputMw));
    }
}
