using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Tree;

/// <summary>
/// Chains of units in which each may be taken to make at least as much as the next. That holds for two units with the same allowed
/// outputs and the same place in the losses if the second's cost rises at least as fast everywhere: were it to make more, swapping
/// their outputs would be feasible and no dearer. The search then skips every such swap.
/// </summary>
internal sealed class UnitOrder
{
    private const int None = -1;

    /// <summary>The chains that a unit is tried against, which keeps the work linear.</summary>
    private const int ChainsTried = 16;

    private readonly Fleet fleet;
    private readonly int[] larger;
    private readonly int[] smaller;

    public UnitOrder(Fleet fleet)
    {
        this.fleet = fleet;
        larger = new int[fleet.Count];
        smaller = new int[fleet.Count];
        Array.Fill(larger, None);
        Array.Fill(smaller, None);
        var keys = new (double LowMw, double HighMw, double Rise, int Unit)[fleet.Count];
        for (var i = 0; i < keys.Length; i++)
        {
            var own = fleet[i];
            keys[i] = (fleet.LowMw[i], fleet.HighMw[i], Rise(own), i);
        }

        Array.Sort(keys);
        List<int> tails = [];
        for (var k = 0; k < keys.Length; k++)
        {
            if (k > 0 && (keys[k].LowMw, keys[k].HighMw) != (keys[k - 1].LowMw, keys[k - 1].HighMw))
            {
                tails.Clear();
            }

            Append(keys[k].Unit, tails);
        }
    }

    /// <summary>Narrows the branch's unit, and with it those before or after it in its chain.</summary>
    public void Apply(BranchLimit branch, double[] lowMw, double[] highMw)
    {
        if (branch.Side == Direction.Up)
        {
            for (var i = branch.Unit; i != None && lowMw[i] < branch.LimitMw; i = larger[i])
            {
                lowMw[i] = branch.LimitMw;
            }
        }
        else
        {
            for (var i = branch.Unit; i != None && highMw[i] > branch.LimitMw; i = smaller[i])
            {
                highMw[i] = branch.LimitMw;
            }
        }
    }

    /// <summary>The cost from least to most output, without the constants, whose rounding would shuffle units that tie.</summary>
    private static double Rise(ReadOnlySpan<OperatingRange> own)
    {
        var rise = 0.0;
        foreach (var range in own)
        {
            rise += (range.Quadratic * (range.FromMw + range.ToMw) + range.Linear) * (range.ToMw - range.FromMw);
        }

        return rise;
    }

    private void Append(int unit, List<int> tails)
    {
        for (var chain = tails.Count - 1; chain >= Math.Max(0, tails.Count - ChainsTried); chain--)
        {
            var tail = tails[chain];
            if (RisesNoSlower(fleet[unit], fleet[tail]) && (fleet.Bus.Losses is not { } losses || AreAlike(losses, unit, tail)))
            {
                larger[unit] = tail;
                smaller[tail] = unit;
                tails[chain] = unit;
                return;
            }
        }

        tails.Add(unit);
    }

    /// <summary>Whether the two have the same ranges, and the first's cost less the second's never falls.</summary>
    private static bool RisesNoSlower(ReadOnlySpan<OperatingRange> first, ReadOnlySpan<OperatingRange> second)
    {
        if (first.Length != second.Length)
        {
            return false;
        }

        var lastDifference = double.NegativeInfinity;
        for (var k = 0; k < first.Length; k++)
        {
            var one = first[k];
            var other = second[k];
            var fromMw = first[k].FromMw;
            var toMw = first[k].ToMw;
            var curvature = 2 * (one.Quadratic - other.Quadratic);
            var leastSlope = one.Linear - other.Linear + Math.Min(curvature * fromMw, curvature * toMw)
                - SteepestDifference(one.Ripple, other.Ripple);
            var rounding = Tolerance.Rounding * (one.GrossCost(fromMw) + other.GrossCost(fromMw));
            if ((fromMw, toMw) != (other.FromMw, other.ToMw) || leastSlope < 0
                || one.Cost(fromMw) - other.Cost(fromMw) < lastDifference - rounding)
            {
                return false;
            }

            lastDifference = one.Cost(toMw) - other.Cost(toMw);
        }

        return true;
    }

    private static double SteepestDifference(Ripple? one, Ripple? other) =>
        one is not null && other is not null && (one.OriginMw, one.Frequency) == (other.OriginMw, other.Frequency)
            ? Math.Abs(one.FootSlope - other.FootSlope)
            : (one?.FootSlope ?? 0) + (other?.FootSlope ?? 0);

    /// <summary>Whether swapping the two units' outputs leaves the losses as they are.</summary>
    private static bool AreAlike(LossModel losses, int i, int j)
    {
        var alike = losses.B0[i] == losses.B0[j] && losses.B[i][i] == losses.B[j][j];
        for (var k = 0; alike && k < losses.B.Length; k++)
        {
            alike = k == i || k == j || losses.B[i][k] == losses.B[j][k];
        }

        return alike;
    }
}
