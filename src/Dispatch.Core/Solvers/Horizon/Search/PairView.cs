using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Horizon.Search;

/// <summary>Two tracks in one interval, with every other held still: the splits that keep the balance, and what they cost.</summary>
internal readonly struct PairView
{
    /// <summary>An output this far past a limit is put on it.</summary>
    private const double RoundingMw = 1e-10;

    private readonly double crossLoss;

    public PairView(Landscape landscape, Draft draft, int t, int a, int b)
    {
        (A, B) = (new Side(landscape, draft, t, a), new Side(landscape, draft, t, b));
        crossLoss = a == landscape.Slack || b == landscape.Slack ? 0 : landscape.Problem.Losses?.B[a][b] ?? 0;
    }

    public Side A { get; }

    public Side B { get; }

    public Split Current => new(A.OutputMw, B.OutputMw);

    public double CostPerHour(Split split) => A.CostPerHour(split.AMw) + B.CostPerHour(split.BMw);

    /// <returns>False where either would be outside its corridor.</returns>
    public bool TrySetA(double aMw, out Split split)
    {
        var fits = TrySet(A, B, ref aMw, out var bMw);
        split = new Split(aMw, bMw);
        return fits;
    }

    public bool TrySetB(double bMw, out Split split)
    {
        var fits = TrySet(B, A, ref bMw, out var aMw);
        split = new Split(aMw, bMw);
        return fits;
    }

    /// <summary>
    /// A's output at which the smooth parts of both costs have equal slope per delivered MW; NaN where that is no minimum.
    /// </summary>
    public double SmoothOptimumAMw()
    {
        var (slopeA, slopeB) = (A.SmoothSlopePerMwh, B.SmoothSlopePerMwh);
        var exchange = A.Delivered / B.Delivered;
        var lossCurvature = A.OwnLoss - 2 * crossLoss * exchange + B.OwnLoss * exchange * exchange;
        var curvature = 2 * (A.Piece.Quadratic + B.Piece.Quadratic * exchange * exchange + lossCurvature * slopeB / B.Delivered);
        return curvature > 0 ? A.OutputMw - (slopeA - slopeB * exchange) / curvature : double.NaN;
    }

    /// <summary>
    /// A step s of the leader delivers q = d·s − B·s² more. The follower's step f must cancel it: B·f² − p·f − q = 0,
    /// with its own B, and p its delivered share once the leader has moved. The root nearer zero is taken.
    /// </summary>
    private bool TrySet(in Side leader, in Side follower, ref double leaderMw, out double followerMw)
    {
        followerMw = 0;
        if (!TryFit(leader.Allowed, ref leaderMw))
        {
            return false;
        }

        var stepMw = leaderMw - leader.OutputMw;
        var (q, p) = ((leader.Delivered - leader.OwnLoss * stepMw) * stepMw, follower.Delivered - 2 * crossLoss * stepMw);
        var fallMw = follower.OwnLoss == 0 ? q / p : 2 * q / (p + double.CopySign(Math.Sqrt(p * p + 4 * follower.OwnLoss * q), p));
        followerMw = follower.OutputMw - fallMw;
        return TryFit(follower.Allowed, ref followerMw);
    }

    private static bool TryFit(MwRange[] allowed, ref double outputMw)
    {
        foreach (var range in allowed)
        {
            if (outputMw <= range.HighMw + RoundingMw)
            {
                var fits = outputMw >= range.LowMw - RoundingMw;
                outputMw = double.ClampNative(outputMw, range.LowMw, range.HighMw);
                return fits;
            }
        }

        return false;
    }

    /// <param name="OwnLoss">Its diagonal entry of the loss matrix.</param>
    internal readonly record struct Side(
        MwRange[] Allowed, SearchCurve Curve, double ExtraPricePerMwh, double OutputMw, double Delivered, double OwnLoss)
    {
        public Side(Landscape landscape, Draft draft, int t, int track)
            : this(
                landscape.Tracks[track].Corridor.Allowed[t],
                landscape.Tracks[track].Curves[t],
                landscape.Tracks[track].ExtraPricePerMwh[t],
                draft.OutputMw(t)[track],
                draft.Delivered(t, track),
                track == landscape.Slack ? 0 : landscape.Problem.Losses?.B[track][track] ?? 0)
        {
        }

        public ref readonly CostPiece Piece => ref Curve.PieceAt(OutputMw);

        public double SmoothSlopePerMwh => 2 * Piece.Quadratic * OutputMw + Piece.Linear + ExtraPricePerMwh;

        public double CostPerHour(double outputMw) => Curve.CostPerHour(outputMw) + ExtraPricePerMwh * outputMw;
    }
}
