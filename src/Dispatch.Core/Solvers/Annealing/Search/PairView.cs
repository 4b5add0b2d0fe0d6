using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Annealing.Search;

/// <summary>Two tracks in one interval, with every other held still: the splits that keep the balance, and what they cost.</summary>
internal readonly struct PairView
{
    private readonly double crossLoss;

    public PairView(AnnealingProblem model, WorkingPlan working, int t, int a, int b)
    {
        A = new Side(model, working, t, a);
        B = new Side(model, working, t, b);
        crossLoss = a == model.Slack || b == model.Slack ? 0 : model.Problem.Losses?.B[a][b] ?? 0;
    }

    public Side A { get; }

    public Side B { get; }

    public PairOutput Current => new(A.OutputMw, B.OutputMw);

    public double CostPerHour(PairOutput split) => A.CostPerHour(split.AMw) + B.CostPerHour(split.BMw);

    /// <returns>False where either would be outside its corridor.</returns>
    public bool TrySetA(double aMw, out PairOutput split)
    {
        var fits = TrySet(A, B, ref aMw, out var bMw);
        split = new PairOutput(aMw, bMw);
        return fits;
    }

    public bool TrySetB(double bMw, out PairOutput split)
    {
        var fits = TrySet(B, A, ref bMw, out var aMw);
        split = new PairOutput(aMw, bMw);
        return fits;
    }

    /// <summary>
    /// A's output at which the smooth parts of both costs have equal slope per delivered MW; NaN where that is no minimum.
    /// </summary>
    public double SmoothOptimumAMw()
    {
        var slopeA = A.SmoothSlopePerMwh;
        var slopeB = B.SmoothSlopePerMwh;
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
        var q = (leader.Delivered - leader.OwnLoss * stepMw) * stepMw;
        var p = follower.Delivered - 2 * crossLoss * stepMw;
        var fallMw = follower.OwnLoss == 0 ? q / p : 2 * q / (p + double.CopySign(Math.Sqrt(p * p + 4 * follower.OwnLoss * q), p));
        followerMw = follower.OutputMw - fallMw;
        return TryFit(follower.Allowed, ref followerMw);
    }

    private static bool TryFit(MwRange[] allowed, ref double outputMw)
    {
        foreach (var range in allowed)
        {
            if (outputMw <= range.HighMw + Tolerance.SamePoint / 10)
            {
                var fits = outputMw >= range.LowMw - Tolerance.SamePoint / 10;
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
        public Side(AnnealingProblem model, WorkingPlan working, int t, int track)
            : this(
                model.Tracks[track].Corridor.Allowed[t],
                model.Tracks[track].Curves[t],
                model.Tracks[track].ExtraPricePerMwh[t],
                working.OutputMw(t)[track],
                working.Delivered(t, track),
                track == model.Slack ? 0 : model.Problem.Losses?.B[track][track] ?? 0)
        {
        }

        public ref readonly CostPiece Piece => ref Curve.PieceAt(OutputMw);

        public double SmoothSlopePerMwh => 2 * Piece.Quadratic * OutputMw + Piece.Linear + ExtraPricePerMwh;

        public double CostPerHour(double outputMw) => Curve.CostPerHour(outputMw) + ExtraPricePerMwh * outputMw;
    }
}
