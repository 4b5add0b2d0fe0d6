using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Algebra;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Schedules;

/// <summary>The smooth span of cost ahead of a unit, up to its next kink.</summary>
/// <param name="Index">Of its operating range, among the unit's own.</param>
internal readonly record struct SmoothSpan(int Index, double EndMw, double Slope, double Curvature);

/// <summary>Allowed outputs for all units, with their balance and marginal losses kept up to date as they move.</summary>
internal sealed class WorkingSchedule(Fleet fleet)
{
    /// <summary>A unit that delivers less than this part of its next MW cannot serve demand.</summary>
    public const double LeastShare = 1e-9;

    private readonly int[] rangeOf = new int[fleet.Count];

    public Fleet Fleet => fleet;

    public double[] OutputMw { get; } = new double[fleet.Count];

    /// <summary>The part of each unit's next MW that arrives: the inverse of its penalty factor.</summary>
    public double[] Shares { get; } = new double[fleet.Count];

    /// <summary>Demand and losses less output.</summary>
    public double ShortfallMw { get; private set; }

    /// <summary>An output this close to a kink is put on it.</summary>
    public double SnapMw { get; } = Tolerance.SamePoint + fleet.RoundingMw;

    public ref readonly OperatingRange RangeOf(int unit) => ref fleet[unit][rangeOf[unit]];

    public int RangeIndexOf(int unit) => rangeOf[unit];

    /// <summary>Puts each unit at the allowed output nearest to the one given.</summary>
    public void Load(ReadOnlySpan<double> outputMw)
    {
        for (var i = 0; i < outputMw.Length; i++)
        {
            var own = fleet[i];
            rangeOf[i] = own.Length == 1 ? 0 : Fleet.Nearest(own, outputMw[i], SnapMw);
            OutputMw[i] = own[rangeOf[i]].Snap(outputMw[i], SnapMw);
        }

        ShortfallMw = Unmet(fleet.Bus.DemandMw, OutputMw);
        if (fleet.Bus.Losses is not { } losses)
        {
            Array.Fill(Shares, 1);
            return;
        }

        ShortfallMw += DenseKernels.QuadraticForm(losses.B, OutputMw, Shares) + losses.B00;
        for (var i = 0; i < Shares.Length; i++)
        {
            Shares[i] = 1 - losses.B0[i] - 2 * Shares[i];
            ShortfallMw += losses.B0[i] * OutputMw[i];
        }
    }

    public void Move(int unit, int range, double outputMw)
    {
        var moveMw = outputMw - OutputMw[unit];
        ShortfallMw -= AddedMw(unit, moveMw);
        OutputMw[unit] = outputMw;
        rangeOf[unit] = range;
        if (fleet.Bus.Losses is { } losses && moveMw != 0)
        {
            DenseKernels.AddScaled(Shares, -2 * moveMw, losses.B[unit]);
        }
    }

    public double CostPerHour()
    {
        var cost = 0.0;
        for (var i = 0; i < OutputMw.Length; i++)
        {
            cost += RangeOf(i).Cost(OutputMw[i]);
        }

        return cost;
    }

    /// <summary>An entry of the loss matrix.</summary>
    public double Coupling(int i, int j) => fleet.Bus.Losses?.B[i][j] ?? 0;

    /// <summary>What a move of one unit adds to the power delivered.</summary>
    public double AddedMw(int unit, double moveMw) => (Shares[unit] - Coupling(unit, unit) * moveMw) * moveMw;

    /// <summary>The smaller move for which share·move − curvature·move² is the power wanted; NaN where there is none.</summary>
    public static double MoveFor(double wantedMw, double share, double curvature) =>
        curvature == 0
            ? wantedMw / share
            : 2 * wantedMw / (share + Math.CopySign(Math.Sqrt(share * share - 4 * curvature * wantedMw), share));

    /// <summary>
    /// The way in which a unit moves to deliver more (up) or less (down). It is the opposite if its marginal losses pass 100 %.
    /// </summary>
    public Direction Towards(int unit, Direction delivery) => Shares[unit] >= 0 ? delivery : (Direction)(-(int)delivery);

    /// <summary>Null where the unit cannot move that way without a discrete choice: across a zone, or a jump between fuels.</summary>
    public SmoothSpan? SpanAhead(int unit, Direction direction) => SpanFrom(unit, rangeOf[unit], OutputMw[unit], direction);

    /// <summary>
    /// What a unit asks for each further MW delivered (up), or saves on each MW less (down). NaN where it cannot move so.
    /// </summary>
    /// <param name="touchingMw">A kink this near counts as reached, so the price is that beyond it.</param>
    public double PriceOf(int unit, Direction delivery, double touchingMw = 0)
    {
        var direction = Towards(unit, delivery);
        var span = Math.Abs(Shares[unit]) >= LeastShare ? SpanAhead(unit, direction) : null;
        while (span is { } near && Math.Abs(near.EndMw - OutputMw[unit]) < touchingMw)
        {
            span = SpanFrom(unit, near.Index, near.EndMw, direction);
        }

        return span?.Slope / Shares[unit] ?? double.NaN;
    }

    /// <summary>The cost of the next MW of demand, or of the last where no more can be had; NaN where no unit can move.</summary>
    public (double PricePerMwh, PriceBasis Basis) Price(double touchingMw = 0)
    {
        var next = double.NaN;
        var last = double.NaN;
        for (var i = 0; i < OutputMw.Length; i++)
        {
            next = double.MinNumber(next, PriceOf(i, Direction.Up, touchingMw));
            last = double.IsNaN(next) ? double.MaxNumber(last, PriceOf(i, Direction.Down, touchingMw)) : last;
        }

        return double.IsNaN(next) ? (last, PriceBasis.LastMw) : (next, PriceBasis.NextMw);
    }

    private SmoothSpan? SpanFrom(int unit, int k, double outputMw, Direction direction)
    {
        var own = fleet[unit];
        if (outputMw == own[k].End(direction))
        {
            k += (int)direction;
            if (k < 0 || k == own.Length || !own[k].Contains(outputMw))
            {
                return null;
            }
        }

        var (slope, curvature) = own[k].Derivatives(outputMw, direction);
        return new SmoothSpan(k, own[k].NextKink(outputMw, direction), slope, curvature);
    }

    /// <summary>
    /// Demand less the sum of outputs, by Knuth's compensated addition, since thousands of plain additions err by 1e-8 MW.
    /// </summary>
    private static double Unmet(double demandMw, double[] outputMw)
    {
        var sum = demandMw;
        var error = 0.0;
        foreach (var term in outputMw)
        {
            var next = sum - term;
            var taken = next - sum;
            error += (sum - (next - taken)) - (term + taken);
            sum = next;
        }

        return sum + error;
    }
}
