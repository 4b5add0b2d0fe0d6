using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.BranchAndBound.Bounds;
using Dispatch.Core.Solvers.BranchAndBound.Curves;

namespace Dispatch.Core.Solvers.BranchAndBound.Schedules;

/// <summary>The smooth stretch of cost ahead of a unit, up to its next kink.</summary>
/// <param name="Segment">Among the unit's own.</param>
internal readonly record struct Stretch(int Segment, double EndMw, double Slope, double Curvature);

/// <summary>Allowed outputs for all units, with their balance and marginal losses kept up to date as they move.</summary>
internal sealed class WorkingSchedule(Fleet fleet)
{
    /// <summary>A unit that delivers less than this part of its next MW cannot serve demand.</summary>
    public const double LeastShare = 1e-9;

    private readonly int[] segmentOf = new int[fleet.Count];

    public Fleet Fleet => fleet;

    public double[] OutputMw { get; } = new double[fleet.Count];

    /// <summary>The part of each unit's next MW that arrives: the inverse of its penalty factor.</summary>
    public double[] Shares { get; } = new double[fleet.Count];

    /// <summary>Demand and losses less output.</summary>
    public double ShortfallMw { get; private set; }

    /// <summary>An output this close to a kink is put on it.</summary>
    public double SnapMw { get; } = Segment.SameMw + fleet.RoundingMw;

    public ref readonly Segment SegmentOf(int unit) => ref fleet[unit][segmentOf[unit]];

    public int SegmentIndexOf(int unit) => segmentOf[unit];

    /// <summary>Puts each unit at the allowed output nearest to the one given.</summary>
    public void Load(ReadOnlySpan<double> outputMw)
    {
        for (var i = 0; i < outputMw.Length; i++)
        {
            var own = fleet[i];
            segmentOf[i] = own.Length == 1 ? 0 : Fleet.Nearest(own, outputMw[i], SnapMw);
            OutputMw[i] = own[segmentOf[i]].Snap(outputMw[i], SnapMw);
        }

        ShortfallMw = Unmet(fleet.Bus.DemandMw, OutputMw);
        if (fleet.Bus.Losses is not { } losses)
        {
            Array.Fill(Shares, 1);
            return;
        }

        ShortfallMw += Rows.Multiply(losses.B, OutputMw, Shares) + losses.B00;
        for (var i = 0; i < Shares.Length; i++)
        {
            Shares[i] = 1 - losses.B0[i] - 2 * Shares[i];
            ShortfallMw += losses.B0[i] * OutputMw[i];
        }
    }

    public void Move(int unit, int segment, double outputMw)
    {
        var moveMw = outputMw - OutputMw[unit];
        ShortfallMw -= AddedMw(unit, moveMw);
        (OutputMw[unit], segmentOf[unit]) = (outputMw, segment);
        if (fleet.Bus.Losses is { } losses && moveMw != 0)
        {
            Rows.AddMultiple(Shares, -2 * moveMw, losses.B[unit]);
        }
    }

    public double CostPerHour()
    {
        var cost = 0.0;
        for (var i = 0; i < OutputMw.Length; i++)
        {
            cost += SegmentOf(i).Cost(OutputMw[i]);
        }

        return cost;
    }

    /// <summary>An entry of the loss matrix.</summary>
    public double Coupling(int i, int j) => fleet.Bus.Losses?.B[i][j] ?? 0;

    /// <summary>What a move of one unit adds to the power delivered.</summary>
    public double AddedMw(int unit, double moveMw) => (Shares[unit] - Coupling(unit, unit) * moveMw) * moveMw;

    /// <summary>The smaller move for which share·move − bend·move² is the power wanted; NaN where there is none.</summary>
    public static double MoveFor(double wantedMw, double share, double bend) =>
        bend == 0 ? wantedMw / share : 2 * wantedMw / (share + Math.CopySign(Math.Sqrt(share * share - 4 * bend * wantedMw), share));

    /// <summary>
    /// The way in which a unit moves to deliver more (up) or less (down). It is the opposite if its marginal losses pass 100 %.
    /// </summary>
    public Direction Towards(int unit, Direction delivery) => Shares[unit] >= 0 ? delivery : (Direction)(-(int)delivery);

    public bool IsAtEnd(int unit, Direction direction) => OutputMw[unit] == (direction == Direction.Up ? fleet.HighMw : fleet.LowMw)[unit];

    /// <summary>Null where the unit cannot move that way without a discrete choice: across a zone, or a jump between fuels.</summary>
    public Stretch? StretchAhead(int unit, Direction direction)
    {
        var own = fleet[unit];
        var (k, outputMw) = (segmentOf[unit], OutputMw[unit]);
        if (outputMw == own[k].End(direction))
        {
            k += (int)direction;
            if (k < 0 || k == own.Length || !own[k].Contains(outputMw))
            {
                return null;
            }
        }

        var (slope, curvature) = own[k].Derivatives(outputMw, direction);
        return new Stretch(k, own[k].NextKink(outputMw, direction), slope, curvature);
    }

    /// <summary>
    /// What a unit asks for each further MW delivered (up), or saves on each MW less (down). NaN where it cannot move so.
    /// </summary>
    public double PriceOf(int unit, Direction delivery) =>
        Math.Abs(Shares[unit]) >= LeastShare && StretchAhead(unit, Towards(unit, delivery)) is { } stretch
            ? stretch.Slope / Shares[unit]
            : double.NaN;

    /// <summary>The cost of the next MW of demand, or of the last where no more can be had; NaN where no unit can move.</summary>
    public (double PricePerMwh, PriceBasis Basis) Price()
    {
        var (next, last) = (double.NaN, double.NaN);
        for (var i = 0; i < OutputMw.Length; i++)
        {
            next = double.MinNumber(next, PriceOf(i, Direction.Up));
            last = double.IsNaN(next) ? double.MaxNumber(last, PriceOf(i, Direction.Down)) : last;
        }

        return double.IsNaN(next) ? (last, PriceBasis.LastMw) : (next, PriceBasis.NextMw);
    }

    /// <summary>
    /// Demand less the sum of outputs, by Knuth's compensated addition, since thousands of plain additions err by 1e-8 MW.
    /// </summary>
    private static double Unmet(double demandMw, double[] outputMw)
    {
        var (sum, error) = (demandMw, 0.0);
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
