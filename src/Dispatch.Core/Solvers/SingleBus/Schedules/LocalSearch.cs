using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Schedules;

/// <summary>
/// Brings a balanced schedule to a local optimum, by passing power from a unit that saves much on its last MW to the one that asks
/// least for its next. A step ends where their prices meet or exactly on a kink, and keeps the balance, losses included.
/// </summary>
internal sealed class LocalSearch(WorkingSchedule schedule)
{
    private const int MaxHalvings = 30;
    private const int StepsPerStopCheck = 64;

    /// <summary>The span on either side of each unit, which changes only when the unit itself moves.</summary>
    private readonly (SmoothSpan? Down, SmoothSpan? Up)[] spans = new (SmoothSpan?, SmoothSpan?)[schedule.OutputMw.Length];

    /// <summary>Whether no unit saves more on its last MW than any asks for its next. It needs none of the search's memory.</summary>
    public static bool IsSettled(WorkingSchedule schedule)
    {
        var next = double.PositiveInfinity;
        var last = double.NegativeInfinity;
        for (var i = 0; i < schedule.OutputMw.Length; i++)
        {
            next = double.MinNumber(next, schedule.PriceOf(i, Direction.Up));
            last = double.MaxNumber(last, schedule.PriceOf(i, Direction.Down));
        }

        return last - next <= ToleranceAt(next);
    }

    /// <returns>Whether no step is left to take.</returns>
    public bool Run(int maxSteps, Func<bool> shouldStop)
    {
        for (var i = 0; i < spans.Length; i++)
        {
            Survey(i);
        }

        for (var step = 1; step <= maxSteps && (step % StepsPerStopCheck != 0 || !shouldStop()); step++)
        {
            // Taking turns at the two ends of the price range closes it from both sides.
            var side = step % 2 == 0 ? Direction.Up : Direction.Down;
            if (!TryStep(side) && !TryStep(Opposite(side)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Finer than <see cref="Tolerance.SamePrice"/>, so that the prices that it leaves pass as the same.</summary>
    private static double ToleranceAt(double price) => Tolerance.SamePrice / 100 * (Math.Abs(price) + 0.001);

    private static Direction Opposite(Direction direction) => (Direction)(-(int)direction);

    private void Survey(int unit) =>
        spans[unit] = (schedule.SpanAhead(unit, Direction.Down), schedule.SpanAhead(unit, Direction.Up));

    private ref readonly SmoothSpan? SpanOf(int unit, Direction delivery) =>
        ref schedule.Towards(unit, delivery) == Direction.Up ? ref spans[unit].Up : ref spans[unit].Down;

    private double PriceOf(int unit, Direction delivery) =>
        SpanOf(unit, delivery) is { } span && Math.Abs(schedule.Shares[unit]) >= WorkingSchedule.LeastShare
            ? span.Slope / schedule.Shares[unit]
            : double.NaN;

    /// <summary>Takes the unit that is keenest to move one way, and the partner with which it saves most.</summary>
    private bool TryStep(Direction delivery)
    {
        var sign = (int)delivery;
        var lead = -1;
        var price = sign * double.PositiveInfinity;
        for (var i = 0; i < spans.Length; i++)
        {
            if (PriceOf(i, delivery) is var own && sign * own < sign * price)
            {
                lead = i;
                price = own;
            }
        }

        if (lead < 0 || SpanOf(lead, delivery) is not { } leadSpan)
        {
            return false;
        }

        var best = (Partner: -1, Span: default(SmoothSpan), PassedMw: 0.0);
        var mostSaved = 0.0;
        var tolerance = ToleranceAt(price);
        for (var j = 0; j < spans.Length; j++)
        {
            var margin = sign * (PriceOf(j, Opposite(delivery)) - price);
            if (margin > tolerance && j != lead && SpanOf(j, Opposite(delivery)) is { } span)
            {
                var curvature = PairCurvature(lead, leadSpan, j, span, price);
                var roomMw = Math.Min(RoomMw(lead, leadSpan), RoomMw(j, span));
                var passedMw = curvature * roomMw > margin ? margin / curvature : roomMw;
                if (passedMw * (margin - curvature * passedMw / 2) is var saved && saved > mostSaved)
                {
                    best = (j, span, passedMw);
                    mostSaved = saved;
                }
            }
        }

        return best.Partner >= 0 && TryPass(lead, leadSpan, best.Partner, best.Span, sign * best.PassedMw);
    }

    private double RoomMw(int unit, in SmoothSpan span) => Math.Abs((span.EndMw - schedule.OutputMw[unit]) * schedule.Shares[unit]);

    /// <summary>The second derivative of the Lagrangian with respect to the power passed between two units.</summary>
    private double PairCurvature(int i, in SmoothSpan first, int j, in SmoothSpan second, double price)
    {
        var u = 1 / schedule.Shares[i];
        var v = 1 / schedule.Shares[j];
        return (first.Curvature + 2 * price * schedule.Coupling(i, i)) * u * u
            + (second.Curvature + 2 * price * schedule.Coupling(j, j)) * v * v
            - 4 * price * schedule.Coupling(i, j) * u * v;
    }

    /// <summary>Unit i delivers about this much more and unit j as much less. The step is halved until it saves money.</summary>
    private bool TryPass(int i, in SmoothSpan first, int j, in SmoothSpan second, double passedMw)
    {
        var firstRange = schedule.Fleet[i][first.Index];
        var secondRange = schedule.Fleet[j][second.Index];
        var firstCost = firstRange.Cost(schedule.OutputMw[i]);
        var secondCost = secondRange.Cost(schedule.OutputMw[j]);
        var rounding =
            10 * Tolerance.SumRounding * (firstRange.GrossCost(schedule.OutputMw[i]) + secondRange.GrossCost(schedule.OutputMw[j]));
        for (var halving = 0; halving < MaxHalvings; halving++, passedMw /= 2)
        {
            var firstMw = UpTo(i, first, schedule.OutputMw[i] + passedMw / schedule.Shares[i]);
            var secondMw = Offsetting(j, i, firstMw);
            if (UpTo(j, second, secondMw) is var kinkMw && kinkMw != secondMw)
            {
                firstMw = UpTo(i, first, Offsetting(i, j, kinkMw));
                secondMw = kinkMw;
            }

            if (firstRange.Cost(firstMw) + secondRange.Cost(secondMw) <= firstCost + secondCost + rounding
                + Math.Abs(second.Slope * (Offsetting(j, i, firstMw) - secondMw)))
            {
                var hasMoved = firstMw != schedule.OutputMw[i] || secondMw != schedule.OutputMw[j];
                schedule.Move(i, first.Index, firstMw);
                schedule.Move(j, second.Index, secondMw);
                Survey(i);
                Survey(j);
                return hasMoved;
            }
        }

        return false;
    }

    /// <summary>The output, or the span's end if that is passed or all but reached.</summary>
    private double UpTo(int unit, in SmoothSpan span, double outputMw)
    {
        var sign = Math.Sign(span.EndMw - schedule.OutputMw[unit]);
        return sign * (span.EndMw - outputMw) <= Tolerance.SamePoint ? span.EndMw : outputMw;
    }

    /// <summary>The output at which a unit makes up for another's move; NaN where none does.</summary>
    private double Offsetting(int unit, int other, double otherMw)
    {
        var moveMw = otherMw - schedule.OutputMw[other];
        var share = schedule.Shares[unit] - 2 * schedule.Coupling(unit, other) * moveMw;
        return schedule.OutputMw[unit] + WorkingSchedule.MoveFor(-schedule.AddedMw(other, moveMw), share, schedule.Coupling(unit, unit));
    }
}
