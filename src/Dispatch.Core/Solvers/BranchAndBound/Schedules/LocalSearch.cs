using Dispatch.Core.Solvers.BranchAndBound.Curves;

namespace Dispatch.Core.Solvers.BranchAndBound.Schedules;

/// <summary>
/// Brings a balanced schedule to a local optimum, by passing power from a unit that saves much on its last MW to the one that asks
/// least for its next. A step ends where their prices meet or exactly on a kink, and keeps the balance, losses included.
/// </summary>
internal sealed class LocalSearch(WorkingSchedule schedule)
{
    /// <summary>Prices that differ by less than this fraction are equal.</summary>
    private const double PriceTolerance = 1e-11;

    private const int MaxHalvings = 30;
    private const int StepsPerStopCheck = 64;

    /// <summary>The stretch on either side of each unit, which changes only when the unit itself moves.</summary>
    private readonly (Stretch? Down, Stretch? Up)[] stretches = new (Stretch?, Stretch?)[schedule.OutputMw.Length];

    /// <summary>Whether no unit saves more on its last MW than any asks for its next. It needs none of the search's memory.</summary>
    public static bool IsSettled(WorkingSchedule schedule)
    {
        var (next, last) = (double.PositiveInfinity, double.NegativeInfinity);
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
        for (var i = 0; i < stretches.Length; i++)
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

    private static double ToleranceAt(double price) => PriceTolerance * (Math.Abs(price) + 1e-3);

    private static Direction Opposite(Direction direction) => (Direction)(-(int)direction);

    private void Survey(int unit) =>
        stretches[unit] = (schedule.StretchAhead(unit, Direction.Down), schedule.StretchAhead(unit, Direction.Up));

    private ref readonly Stretch? StretchOf(int unit, Direction delivery) =>
        ref schedule.Towards(unit, delivery) == Direction.Up ? ref stretches[unit].Up : ref stretches[unit].Down;

    private double PriceOf(int unit, Direction delivery) =>
        StretchOf(unit, delivery) is { } stretch && Math.Abs(schedule.Shares[unit]) >= WorkingSchedule.LeastShare
            ? stretch.Slope / schedule.Shares[unit]
            : double.NaN;

    /// <summary>Takes the unit that is keenest to move one way, and the partner with which it saves most.</summary>
    private bool TryStep(Direction delivery)
    {
        var sign = (int)delivery;
        var (lead, price) = (-1, sign * double.PositiveInfinity);
        for (var i = 0; i < stretches.Length; i++)
        {
            if (PriceOf(i, delivery) is var own && sign * own < sign * price)
            {
                (lead, price) = (i, own);
            }
        }

        if (lead < 0 || StretchOf(lead, delivery) is not { } leadStretch)
        {
            return false;
        }

        var (best, mostSaved) = ((Partner: -1, Stretch: default(Stretch), PassedMw: 0.0), 0.0);
        var tolerance = ToleranceAt(price);
        for (var j = 0; j < stretches.Length; j++)
        {
            var margin = sign * (PriceOf(j, Opposite(delivery)) - price);
            if (margin > tolerance && j != lead && StretchOf(j, Opposite(delivery)) is { } stretch)
            {
                var curvature = PairCurvature(lead, leadStretch, j, stretch, price);
                var roomMw = Math.Min(RoomMw(lead, leadStretch), RoomMw(j, stretch));
                var passedMw = curvature * roomMw > margin ? margin / curvature : roomMw;
                if (passedMw * (margin - curvature * passedMw / 2) is var saved && saved > mostSaved)
                {
                    (best, mostSaved) = ((j, stretch, passedMw), saved);
                }
            }
        }

        return best.Partner >= 0 && TryPass(lead, leadStretch, best.Partner, best.Stretch, sign * best.PassedMw);
    }

    private double RoomMw(int unit, in Stretch stretch) => Math.Abs((stretch.EndMw - schedule.OutputMw[unit]) * schedule.Shares[unit]);

    /// <summary>The second derivative of the Lagrangian with respect to the power passed between two units.</summary>
    private double PairCurvature(int i, in Stretch first, int j, in Stretch second, double price)
    {
        var (u, v) = (1 / schedule.Shares[i], 1 / schedule.Shares[j]);
        return (first.Curvature + 2 * price * schedule.Coupling(i, i)) * u * u
            + (second.Curvature + 2 * price * schedule.Coupling(j, j)) * v * v
            - 4 * price * schedule.Coupling(i, j) * u * v;
    }

    /// <summary>Unit i delivers about this much more and unit j as much less. The step is halved until it saves money.</summary>
    private bool TryPass(int i, in Stretch first, int j, in Stretch second, double passedMw)
    {
        var (firstSegment, secondSegment) = (schedule.Fleet[i][first.Segment], schedule.Fleet[j][second.Segment]);
        var (firstCost, secondCost) = (firstSegment.Cost(schedule.OutputMw[i]), secondSegment.Cost(schedule.OutputMw[j]));
        var rounding = 1e-13 * (firstSegment.GrossCost(schedule.OutputMw[i]) + secondSegment.GrossCost(schedule.OutputMw[j]));
        for (var halving = 0; halving < MaxHalvings; halving++, passedMw /= 2)
        {
            var firstMw = UpTo(i, first, schedule.OutputMw[i] + passedMw / schedule.Shares[i]);
            var secondMw = Offsetting(j, i, firstMw);
            if (UpTo(j, second, secondMw) is var kinkMw && kinkMw != secondMw)
            {
                (firstMw, secondMw) = (UpTo(i, first, Offsetting(i, j, kinkMw)), kinkMw);
            }

            if (firstSegment.Cost(firstMw) + secondSegment.Cost(secondMw) <= firstCost + secondCost + rounding
                + Math.Abs(second.Slope * (Offsetting(j, i, firstMw) - secondMw)))
            {
                var hasMoved = firstMw != schedule.OutputMw[i] || secondMw != schedule.OutputMw[j];
                schedule.Move(i, first.Segment, firstMw);
                schedule.Move(j, second.Segment, secondMw);
                Survey(i);
                Survey(j);
                return hasMoved;
            }
        }

        return false;
    }

    /// <summary>The output, or the stretch's end if that is passed or all but reached.</summary>
    private double UpTo(int unit, in Stretch stretch, double outputMw)
    {
        var sign = Math.Sign(stretch.EndMw - schedule.OutputMw[unit]);
        return sign * (stretch.EndMw - outputMw) <= Segment.SameMw ? stretch.EndMw : outputMw;
    }

    /// <summary>The output at which a unit makes up for another's move; NaN where none does.</summary>
    private double Offsetting(int unit, int other, double otherMw)
    {
        var moveMw = otherMw - schedule.OutputMw[other];
        var share = schedule.Shares[unit] - 2 * schedule.Coupling(unit, other) * moveMw;
        return schedule.OutputMw[unit] + WorkingSchedule.MoveFor(-schedule.AddedMw(other, moveMw), share, schedule.Coupling(unit, unit));
    }
}
