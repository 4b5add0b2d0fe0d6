using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Knapsack;

/// <summary>
/// What each unit loses at a price by leaving its best response, which is never negative. A schedule without losses costs the
/// Lagrangian bound plus the sum of these. Power is counted from the best response, so that the numbers stay small.
/// </summary>
internal sealed class ReducedCosts
{
    private const int MaxSpans = 4_000;

    private readonly Fleet fleet;
    private readonly double price;
    private readonly Response[] responses;

    public ReducedCosts(Fleet fleet, double price)
    {
        this.fleet = fleet;
        this.price = price;
        responses = new Response[fleet.Count];
        var cost = 0.0;
        var grossCost = 0.0;
        var sizeMw = 0.0;
        var steepest = 0.0;
        TargetMw = fleet.Bus.DemandMw;
        for (var i = 0; i < responses.Length; i++)
        {
            responses[i] = new BestResponse(price, 0).Of(fleet[i]);
            TargetMw -= responses[i].OutputMw;
            cost += responses[i].Cost;
            grossCost += Math.Abs(responses[i].Cost);
            sizeMw += Math.Max(Math.Abs(fleet.LowMw[i]), Math.Abs(fleet.HighMw[i]));
            foreach (var range in fleet[i])
            {
                var furthestMw = Math.Max(Math.Abs(range.FromMw), Math.Abs(range.ToMw));
                var slope = Math.Abs(range.Linear - price) + 2 * Math.Abs(range.Quadratic) * furthestMw;
                steepest = Math.Max(steepest, slope + (range.Ripple?.FootSlope ?? 0));
            }
        }

        PointMw = 0.1 * Tolerance.ZeroWidth + Tolerance.SumRounding * sizeMw;
        SlackMw = Tolerance.NearMiss + fleet.RoundingMw + fleet.Count * PointMw;
        Floor = cost + price * TargetMw - Math.Abs(price) * SlackMw - 10 * Tolerance.SumRounding * grossCost;
        Rounding = Tolerance.Rounding * (steepest * sizeMw + grossCost);
    }

    public int UnitCount => fleet.Count;

    /// <summary>The Lagrangian bound, less what rounding and the slack could be worth.</summary>
    public double Floor { get; }

    /// <summary>What the units must add to their best responses to meet demand.</summary>
    public double TargetMw { get; }

    /// <summary>A total this near to the target meets it.</summary>
    public double SlackMw { get; }

    /// <summary>The width given to a single allowed output, so that rounding cannot make it vanish.</summary>
    public double PointMw { get; }

    /// <summary>The error to expect in a reduced cost.</summary>
    public double Rounding { get; }

    public double ResponseMw(int unit) => responses[unit].OutputMw;

    /// <summary>
    /// Linear pieces that lie below a unit's reduced cost, by about the tolerance at most, wherever that is within the allowance.
    /// </summary>
    /// <returns>None where they would be too many.</returns>
    public LinearPiece[] Estimate(int unit, double allowance, double tolerance, Envelope envelope)
    {
        var spans = new Stack<(double FromMw, double ToMw)>();
        var budget = MaxSpans;
        foreach (var range in fleet[unit])
        {
            var kinkMw = range.FromMw;
            do
            {
                spans.Push((kinkMw, kinkMw = range.NextKink(kinkMw, Direction.Up)));
                while (spans.TryPop(out var span))
                {
                    if (--budget < 0)
                    {
                        return [];
                    }

                    if (!TryEstimate(unit, range, span.FromMw, span.ToMw, (allowance, tolerance), envelope))
                    {
                        var middleMw = (span.FromMw + span.ToMw) / 2;
                        spans.Push((middleMw, span.ToMw));
                        spans.Push((span.FromMw, middleMw));
                    }
                }
            }
            while (kinkMw < range.ToMw);
        }

        return envelope.Take(tolerance: 0);
    }

    /// <summary>
    /// Between kinks, a cost whose curvature is at most K lies above the two pieces from its ends to a point K·width²/4 below the middle
    /// of its chord. The ripple is concave there, so the curvature is greatest at an end.
    /// </summary>
    /// <returns>False, with nothing added, where the span is too wide for the tolerance.</returns>
    private bool TryEstimate(
        int unit, in OperatingRange range, double fromMw, double toMw, (double Allowance, double Tolerance) limits, Envelope envelope)
    {
        var costAtFrom = At(unit, range, fromMw);
        var costAtTo = At(unit, range, toMw);
        var originMw = ResponseMw(unit);
        var curvature = Math.Max(range.Derivatives(fromMw, Direction.Up).Curvature, range.Derivatives(toMw, Direction.Down).Curvature);
        var widthMw = toMw - fromMw;
        var middleMw = (fromMw + toMw) / 2;
        var costAtMiddle = (costAtFrom + costAtTo) / 2 - Math.Max(0, curvature) * widthMw * widthMw / 4;
        var least = Math.Min(costAtMiddle, Math.Min(costAtFrom, costAtTo));
        if (least > limits.Allowance)
        {
            return true;
        }

        if (widthMw < 4 * PointMw)
        {
            envelope.Add(new LinearPiece(fromMw - originMw, toMw - originMw + PointMw, least, 0));
        }
        else if (At(unit, range, middleMw) - costAtMiddle > limits.Tolerance)
        {
            return false;
        }
        else if (curvature <= 0)
        {
            envelope.Add(LinearPiece.Through(fromMw - originMw, costAtFrom, toMw - originMw, costAtTo));
        }
        else
        {
            envelope.Add(LinearPiece.Through(fromMw - originMw, costAtFrom, middleMw - originMw, costAtMiddle));
            envelope.Add(LinearPiece.Through(middleMw - originMw, costAtMiddle, toMw - originMw, costAtTo));
        }

        return true;
    }

    private double At(int unit, in OperatingRange range, double outputMw) =>
        range.Cost(outputMw) - responses[unit].Cost - price * (outputMw - responses[unit].OutputMw);
}
