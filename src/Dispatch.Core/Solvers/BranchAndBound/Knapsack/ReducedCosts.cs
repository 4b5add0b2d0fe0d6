using Dispatch.Core.Solvers.BranchAndBound.Curves;

namespace Dispatch.Core.Solvers.BranchAndBound.Knapsack;

/// <summary>
/// What each unit loses at a price by leaving its best response, which is never negative. A schedule without losses costs the
/// Lagrangian bound plus the sum of these. Power is counted from the best response, so that the numbers stay small.
/// </summary>
internal sealed class ReducedCosts
{
    private const int MaxStretches = 4_000;

    private readonly Fleet fleet;
    private readonly double price;
    private readonly Response[] responses;

    public ReducedCosts(Fleet fleet, double price)
    {
        (this.fleet, this.price) = (fleet, price);
        responses = new Response[fleet.Count];
        var (cost, grossCost, sizeMw, steepest) = (0.0, 0.0, 0.0, 0.0);
        TargetMw = fleet.Bus.DemandMw;
        for (var i = 0; i < responses.Length; i++)
        {
            responses[i] = new BestResponse(price, 0).Of(fleet[i]);
            TargetMw -= responses[i].OutputMw;
            cost += responses[i].Cost;
            grossCost += Math.Abs(responses[i].Cost);
            sizeMw += Math.Max(Math.Abs(fleet.LowMw[i]), Math.Abs(fleet.HighMw[i]));
            foreach (var segment in fleet[i])
            {
                var furthestMw = Math.Max(Math.Abs(segment.FromMw), Math.Abs(segment.ToMw));
                var slope = Math.Abs(segment.Linear - price) + 2 * Math.Abs(segment.Quadratic) * furthestMw;
                steepest = Math.Max(steepest, slope + (segment.Ripple?.FootSlope ?? 0));
            }
        }

        PointMw = 1e-12 + 1e-14 * sizeMw;
        SlackMw = BusProblem.SlackMw + fleet.RoundingMw + fleet.Count * PointMw;
        Floor = cost + price * TargetMw - Math.Abs(price) * SlackMw - 1e-13 * grossCost;
        Rounding = 1e-15 * (steepest * sizeMw + grossCost);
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
    /// Lines that lie below a unit's reduced cost, by about the tolerance at most, wherever that is within the allowance.
    /// </summary>
    /// <returns>None where they would be too many.</returns>
    public Line[] Estimate(int unit, double allowance, double tolerance, Envelope envelope)
    {
        var stretches = new Stack<(double FromMw, double ToMw)>();
        var budget = MaxStretches;
        foreach (var segment in fleet[unit])
        {
            var kinkMw = segment.FromMw;
            do
            {
                stretches.Push((kinkMw, kinkMw = segment.NextKink(kinkMw, Direction.Up)));
                while (stretches.TryPop(out var stretch))
                {
                    if (--budget < 0)
                    {
                        return [];
                    }

                    if (!TryEstimate(unit, segment, stretch.FromMw, stretch.ToMw, (allowance, tolerance), envelope))
                    {
                        var middleMw = (stretch.FromMw + stretch.ToMw) / 2;
                        stretches.Push((middleMw, stretch.ToMw));
                        stretches.Push((stretch.FromMw, middleMw));
                    }
                }
            }
            while (kinkMw < segment.ToMw);
        }

        return envelope.Take(tolerance: 0);
    }

    /// <summary>
    /// Between kinks, a cost whose curvature is at most K lies above the two lines from its ends to a point K·width²/4 below the middle
    /// of its chord. The ripple is concave there, so the curvature is greatest at an end.
    /// </summary>
    /// <returns>False, with nothing added, where the stretch is too wide for the tolerance.</returns>
    private bool TryEstimate(
        int unit, in Segment segment, double fromMw, double toMw, (double Allowance, double Tolerance) limits, Envelope envelope)
    {
        var (costAtFrom, costAtTo, originMw) = (At(unit, segment, fromMw), At(unit, segment, toMw), ResponseMw(unit));
        var curvature = Math.Max(segment.Derivatives(fromMw, Direction.Up).Curvature, segment.Derivatives(toMw, Direction.Down).Curvature);
        var (widthMw, middleMw) = (toMw - fromMw, (fromMw + toMw) / 2);
        var costAtMiddle = (costAtFrom + costAtTo) / 2 - Math.Max(0, curvature) * widthMw * widthMw / 4;
        var least = Math.Min(costAtMiddle, Math.Min(costAtFrom, costAtTo));
        if (least > limits.Allowance)
        {
            return true;
        }

        if (widthMw < 4 * PointMw)
        {
            envelope.Add(new Line(fromMw - originMw, toMw - originMw + PointMw, least, 0));
        }
        else if (At(unit, segment, middleMw) - costAtMiddle > limits.Tolerance)
        {
            return false;
        }
        else if (curvature <= 0)
        {
            envelope.Add(Line.Through(fromMw - originMw, costAtFrom, toMw - originMw, costAtTo));
        }
        else
        {
            envelope.Add(Line.Through(fromMw - originMw, costAtFrom, middleMw - originMw, costAtMiddle));
            envelope.Add(Line.Through(middleMw - originMw, costAtMiddle, toMw - originMw, costAtTo));
        }

        return true;
    }

    private double At(int unit, in Segment segment, double outputMw) =>
        segment.Cost(outputMw) - responses[unit].Cost - price * (outputMw - responses[unit].OutputMw);
}
