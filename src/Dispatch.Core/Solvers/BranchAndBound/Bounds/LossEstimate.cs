using Dispatch.Core.Solvers.BranchAndBound.Curves;
using Dispatch.Core.Solvers.BranchAndBound.Schedules;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.BranchAndBound.Bounds;

/// <summary>
/// Power delivered after losses, estimated as one term for each unit: share·Δ − bend·Δ², where Δ is its distance from an anchor.
/// The estimate is exact at the anchor. It is never too low at a positive price and never too high at a negative one, so bounds stay valid.
/// </summary>
internal sealed class LossEstimate(Fleet fleet, LossModel losses, Incumbent incumbent, SolveControl control)
{
    private readonly double[] product = new double[fleet.Count];
    private double[]? bendsAtPositivePrice;
    private double[]? bendsAtNegativePrice;

    public double[] AnchorMw { get; } = new double[fleet.Count];

    /// <summary>The part of each unit's next MW that arrives, at the anchor.</summary>
    public double[] Shares { get; } = new double[fleet.Count];

    public double DeliveredAtAnchorMw { get; private set; }

    public double[] Bends(double price) => price >= 0
        ? bendsAtPositivePrice ??= new LossSplit(fleet, losses, 1, control).Diagonal(incumbent.BearableBends)
        : bendsAtNegativePrice ??= new LossSplit(fleet, losses, -1, control).Diagonal(incumbent.BearableBends);

    /// <summary>Splits the matrix anew when next needed, to suit the incumbent of that time.</summary>
    public void Refit() => bendsAtPositivePrice = bendsAtNegativePrice = null;

    public void AnchorAt(ReadOnlySpan<double> outputMw)
    {
        outputMw.CopyTo(AnchorMw);
        DeliveredAtAnchorMw = -Rows.Multiply(losses.B, outputMw, product) - losses.B00;
        for (var i = 0; i < outputMw.Length; i++)
        {
            Shares[i] = 1 - losses.B0[i] - 2 * product[i];
            DeliveredAtAnchorMw += (1 - losses.B0[i]) * outputMw[i];
        }
    }

    /// <summary>What a unit adds to the power delivered by moving from the anchor to an output.</summary>
    public double AddedMw(int unit, double outputMw, double bend)
    {
        var moveMw = outputMw - AnchorMw[unit];
        return (Shares[unit] - bend * moveMw) * moveMw;
    }

    /// <summary>No schedule in the box delivers more than this (up), or less (down).</summary>
    public double ReachMw(Box box, Direction direction)
    {
        var (bends, sign) = (Bends((int)direction), (int)direction);
        var reachMw = DeliveredAtAnchorMw;
        for (var i = 0; i < bends.Length; i++)
        {
            var (lowMw, highMw) = (box.LowMw[i], box.HighMw[i]);
            var furthest = Math.Max(sign * AddedMw(i, lowMw, bends[i]), sign * AddedMw(i, highMw, bends[i]));
            if (sign * bends[i] > 0)
            {
                furthest = sign * AddedMw(i, Math.Clamp(AnchorMw[i] + Shares[i] / (2 * bends[i]), lowMw, highMw), bends[i]);
            }

            reachMw += sign * furthest;
        }

        return reachMw;
    }

    /// <summary>The money by which the estimate flatters a move from the anchor: price·Δᵀ·(B − diag(bend))·Δ, never negative.</summary>
    public double Flattery(ReadOnlySpan<double> moveMw, double price)
    {
        var (bends, errorMw) = (Bends(price), Rows.Multiply(losses.B, moveMw, product));
        for (var i = 0; i < bends.Length; i++)
        {
            errorMw -= bends[i] * moveMw[i] * moveMw[i];
        }

        return Math.Max(0, price * errorMw);
    }
}
