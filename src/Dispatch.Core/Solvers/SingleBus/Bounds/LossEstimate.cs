using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics.Algebra;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.SingleBus.Curves;
using Dispatch.Core.Solvers.SingleBus.Schedules;

namespace Dispatch.Core.Solvers.SingleBus.Bounds;

/// <summary>
/// Power delivered after losses, estimated as one term for each unit: share·Δ − curvature·Δ², where Δ is its distance from an anchor.
/// The estimate is exact at the anchor. It is never too low at a positive price and never too high at a negative one, so bounds stay valid.
/// </summary>
internal sealed class LossEstimate(Fleet fleet, LossModel losses, Incumbent incumbent, SolveControl control)
{
    private const int AnchorsPerRefresh = 64;

    /// <summary>For more units than this, the tightest split takes longer than the root, which often needs none.</summary>
    private const int UnitsSplitAtOnce = 50;

    private readonly double[] lossesPerMw = new double[fleet.Count];
    private readonly double[] product = new double[fleet.Count];
    private double[]? curvaturesAtPositivePrice;
    private double[]? curvaturesAtNegativePrice;
    private bool isThorough = fleet.Count <= UnitsSplitAtOnce;
    private long anchors;

    public double[] AnchorMw { get; } = new double[fleet.Count];

    /// <summary>The part of each unit's next MW that arrives, at the anchor.</summary>
    public double[] Shares { get; } = new double[fleet.Count];

    public double DeliveredAtAnchorMw { get; private set; }

    public double[] Curvatures(double price) =>
        price >= 0 ? curvaturesAtPositivePrice ??= Split(1) : curvaturesAtNegativePrice ??= Split(-1);

    /// <summary>Splits the matrix anew when next needed, thoroughly and to suit the incumbent of that time.</summary>
    public void Refit() => (curvaturesAtPositivePrice, curvaturesAtNegativePrice, isThorough) = (null, null, true);

    /// <summary>Few units move between one anchor and the next, so B·anchor is updated, and only now and then worked out anew.</summary>
    public void AnchorAt(ReadOnlySpan<double> outputMw)
    {
        if (anchors++ % AnchorsPerRefresh == 0)
        {
            Array.Clear(AnchorMw);
            Array.Clear(lossesPerMw);
        }

        for (var i = 0; i < outputMw.Length; i++)
        {
            if (outputMw[i] != AnchorMw[i])
            {
                DenseKernels.AddScaled(lossesPerMw, outputMw[i] - AnchorMw[i], losses.B[i]);
                AnchorMw[i] = outputMw[i];
            }
        }

        var deliveredMw = -losses.B00;
        for (var i = 0; i < outputMw.Length; i++)
        {
            Shares[i] = 1 - losses.B0[i] - 2 * lossesPerMw[i];
            deliveredMw += (1 - losses.B0[i] - lossesPerMw[i]) * outputMw[i];
        }

        DeliveredAtAnchorMw = deliveredMw;
    }

    /// <summary>What a unit adds to the power delivered by moving from the anchor to an output.</summary>
    public double AddedMw(int unit, double outputMw, double curvature)
    {
        var moveMw = outputMw - AnchorMw[unit];
        return (Shares[unit] - curvature * moveMw) * moveMw;
    }

    /// <summary>No schedule in the box delivers more than this (up), or less (down).</summary>
    public double ReachMw(Box box, Direction direction)
    {
        var curvatures = Curvatures((int)direction);
        var sign = (int)direction;
        var reachMw = DeliveredAtAnchorMw;
        for (var i = 0; i < curvatures.Length; i++)
        {
            var lowMw = box.LowMw[i];
            var highMw = box.HighMw[i];
            var furthest = Math.Max(sign * AddedMw(i, lowMw, curvatures[i]), sign * AddedMw(i, highMw, curvatures[i]));
            if (sign * curvatures[i] > 0)
            {
                furthest = sign * AddedMw(i, Math.Clamp(AnchorMw[i] + Shares[i] / (2 * curvatures[i]), lowMw, highMw), curvatures[i]);
            }

            reachMw += sign * furthest;
        }

        return reachMw;
    }

    /// <summary>
    /// The money by which the estimate understates the cost of a move from the anchor: price·Δᵀ·(B − diag(curvature))·Δ, never negative.
    /// </summary>
    public double Underestimate(ReadOnlySpan<double> moveMw, double price)
    {
        var curvatures = Curvatures(price);
        var errorMw = DenseKernels.QuadraticForm(losses.B, moveMw, product);
        for (var i = 0; i < curvatures.Length; i++)
        {
            errorMw -= curvatures[i] * moveMw[i] * moveMw[i];
        }

        return Math.Max(0, price * errorMw);
    }

    private double[] Split(int sign) =>
        new LossDecomposition(fleet, losses, sign, isThorough, control).Diagonal(incumbent.BearableCurvatures);
}
