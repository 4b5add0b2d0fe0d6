using System.Runtime.CompilerServices;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Bounds;

/// <summary>All units' best responses to one price.</summary>
internal sealed class Supply(int unitCount)
{
    public double[] OutputMw { get; } = new double[unitCount];

    public double[] UnitCosts { get; } = new double[unitCount];

    public double Price { get; set; }

    public double Cost { get; set; }

    public double DeliveredMw { get; set; }

    public double MwPerPrice { get; set; }
}

/// <summary>
/// Maximises the Lagrangian bound, cost + price·(demand − delivered) at the units' best responses, over the price.
/// The bound is valid at every price and concave in it, and peaks where supply crosses demand.
/// </summary>
internal sealed class PriceSearch(Fleet fleet, Box box, LossEstimate? losses)
{
    private const int MaxTrials = 150;
    private const double StepGrowth = 4;

    private readonly Supply[] buffers = [new(fleet.Count), new(fleet.Count), new(fleet.Count)];
    private Supply? below;
    private Supply? above;
    private double targetMw;

    /// <summary>Infinite where the box cannot meet demand.</summary>
    public double Bound { get; private set; }

    /// <summary>The price that gave the bound.</summary>
    public double Price { get; private set; }

    /// <summary>Where the box cannot meet demand: the way in which its output would have to go.</summary>
    public Direction Lacking { get; private set; }

    /// <summary>The supplies on either side of demand, which are one and the same where that meets it.</summary>
    public (Supply Below, Supply Above) Bracket => (below ?? above ?? buffers[0], above ?? below ?? buffers[0]);

    /// <summary>The weight of the upper supply in the blend of the two that meets demand.</summary>
    public double Blend => below is null || above is null || below == above
        ? 0
        : Math.Clamp((targetMw - below.DeliveredMw) / (above.DeliveredMw - below.DeliveredMw), 0, 1);

    /// <summary>Stops early once the bound reaches the cutoff.</summary>
    public void Run(double price, double cutoff, SolveControl? control = null)
    {
        below = null;
        above = null;
        targetMw = fleet.Bus.DemandMw;
        Bound = double.NegativeInfinity;
        var step = 0.005 * Math.Abs(price) + 1e-4;
        for (var trial = 0; trial < MaxTrials && double.IsFinite(price); trial++)
        {
            var supply = Try(price);
            if (Bound >= cutoff || below == above || control?.ShouldStop == true)
            {
                return;
            }

            var newtonPrice = price + (targetMw - supply.DeliveredMw) / supply.MwPerPrice;
            if (below is not null && above is not null)
            {
                // Newton's step is exact on quadratic costs but blind to jumps, so it takes turns with a step that always gains.
                var crossing = Crossing(below, above);
                var isInside = newtonPrice > below.Price && newtonPrice < above.Price;
                price = isInside && (trial % 2 == 0 || double.IsNaN(crossing)) ? newtonPrice : crossing;
                continue;
            }

            var direction = above is null ? Direction.Up : Direction.Down;
            if (trial > 0 && !CanReach(direction, price))
            {
                Bound = double.PositiveInfinity;
                Lacking = direction;
                return;
            }

            price = trial < 3 && Math.Abs(newtonPrice - price) < StepGrowth * step ? newtonPrice : price + (int)direction * step;
            step *= StepGrowth;
        }
    }

    private Supply Try(double price)
    {
        var supply = Array.Find(buffers, IsSpare) ?? buffers[0];
        supply.Price = price;
        if (losses is null)
        {
            Respond(supply);
        }
        else
        {
            Respond(supply, losses);
        }

        var excessMw = supply.DeliveredMw - targetMw;
        var bound = supply.Cost - price * excessMw - Math.Abs(price) * fleet.RoundingMw;
        if (bound > Bound)
        {
            Bound = bound;
            Price = price;
        }

        below = excessMw <= fleet.RoundingMw ? supply : below;
        above = excessMw >= -fleet.RoundingMw ? supply : above;
        return supply;
    }

    private bool IsSpare(Supply supply) => supply != below && supply != above;

    /// <summary>The price at which the bound's two tangents cross, or NaN where the bound is already as high as they allow.</summary>
    private double Crossing(Supply low, Supply high)
    {
        var price = (high.Cost - low.Cost) / (high.DeliveredMw - low.DeliveredMw);
        var ceiling = low.Cost + price * (targetMw - low.DeliveredMw);
        var rounding = Tolerance.SumRounding * Math.Abs(ceiling) + 2 * Math.Abs(price) * fleet.RoundingMw;
        return ceiling - Bound > rounding && price > low.Price && price < high.Price ? price : double.NaN;
    }

    /// <summary>Whether the box can go far enough. Where it misses by no more than the slack, its furthest becomes the target.</summary>
    private bool CanReach(Direction direction, double price)
    {
        if (losses is not null && direction == Direction.Down && price >= 0)
        {
            // Most searches turn before the price is negative, and so never need the second split of the loss matrix.
            return true;
        }

        var reachMw = losses?.ReachMw(box, direction) ?? (direction == Direction.Up ? box.HighMw : box.LowMw).Sum();
        var missMw = (int)direction * (fleet.Bus.DemandMw - reachMw);
        targetMw = missMw > 0 ? reachMw : targetMw;
        fleet.Bus.Whole.HasNarrowRefutation |=
            missMw > Tolerance.NearMiss && missMw <= (fleet.Count + 1) * Tolerance.AtLimit && fleet.HasEdges;
        return missMw <= Tolerance.NearMiss;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Respond(Supply supply)
    {
        var outputMw = supply.OutputMw;
        var unitCosts = supply.UnitCosts;
        var price = supply.Price;
        var cost = 0.0;
        var deliveredMw = 0.0;
        var mwPerPrice = 0.0;
        for (var i = 0; i < outputMw.Length; i++)
        {
            var response = box.ResponseTo(i, price);
            outputMw[i] = response.OutputMw;
            unitCosts[i] = response.Cost;
            cost += response.Cost;
            deliveredMw += response.OutputMw;
            mwPerPrice += response.MwPerPrice;
        }

        supply.Cost = cost;
        supply.DeliveredMw = deliveredMw;
        supply.MwPerPrice = mwPerPrice;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Respond(Supply supply, LossEstimate estimate)
    {
        var outputMw = supply.OutputMw;
        var unitCosts = supply.UnitCosts;
        var price = supply.Price;
        var cost = 0.0;
        var addedMw = 0.0;
        var mwPerPrice = 0.0;
        var curvatures = estimate.Curvatures(price);
        for (var i = 0; i < outputMw.Length; i++)
        {
            var shareAtZero = estimate.Shares[i] + 2 * curvatures[i] * estimate.AnchorMw[i];
            var response = new BestResponse(price * shareAtZero, price * curvatures[i]).Of(box[i]);
            var share = shareAtZero - 2 * curvatures[i] * response.OutputMw;
            outputMw[i] = response.OutputMw;
            unitCosts[i] = response.Cost;
            cost += response.Cost;
            addedMw += estimate.AddedMw(i, response.OutputMw, curvatures[i]);
            mwPerPrice += share * share * response.MwPerPrice;
        }

        supply.Cost = cost;
        supply.DeliveredMw = estimate.DeliveredAtAnchorMw + addedMw;
        supply.MwPerPrice = mwPerPrice;
    }
}
