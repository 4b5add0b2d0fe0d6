using System.Runtime.CompilerServices;
using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.SingleBus.Curves;

/// <summary>An output, its cost per hour, and the MW by which it grows for each unit of price.</summary>
internal readonly record struct Response(double OutputMw, double Cost, double MwPerPrice = 0);

/// <summary>
/// Finds the global minimum of cost(P) + addedQuadratic·P² − price·P: what a unit would make if it were paid that price.
/// Every bound rests on this being exact. It takes constant time for each range, however many valve points that has.
/// </summary>
internal readonly struct BestResponse(double price, double addedQuadratic)
{
    private const int MaxNewtonSteps = 60;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Response Of(ReadOnlySpan<OperatingRange> ranges)
    {
        var best = Of(ranges[0]);
        for (var k = 1; k < ranges.Length; k++)
        {
            best = Better(best, Of(ranges[k]));
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Response Of(in OperatingRange range)
    {
        var curvature = 2 * (range.Quadratic + addedQuadratic);
        if (curvature <= 0)
        {
            return OfConcave(range);
        }

        var vertexMw = (price - range.Linear) / curvature;
        var outputMw = range.Clamp(vertexMw);
        return range.Ripple is { } ripple
            ? OfArch(range, ripple, ripple.ArchAt(outputMw, outputMw == range.ToMw ? Direction.Down : Direction.Up), curvature)
            : new Response(outputMw, range.SmoothCost(outputMw), outputMw == vertexMw ? 1 / curvature : 0);
    }

    /// <summary>
    /// Each arch is concave, and so is the parabola through the valve points: only the ends and the outer valve points count.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Response OfConcave(in OperatingRange range)
    {
        if (range.Ripple is not { } ripple)
        {
            return Better(At(range, range.FromMw, 0), At(range, range.ToMw, 0));
        }

        var best = Better(At(range, range.FromMw, ripple.AtFrom.Height), At(range, range.ToMw, ripple.AtTo.Height));
        var firstMw = range.NextKink(range.FromMw, Direction.Up);
        return firstMw == range.ToMw
            ? best
            : Better(best, Better(At(range, firstMw, 0), At(range, range.NextKink(range.ToMw, Direction.Down), 0)));
    }

    /// <summary>
    /// The minimum lies in the arch that holds the parabola's vertex, since the ripple is zero at that arch's feet and the parabola rises
    /// beyond them. The arch is concave in its middle and convex on a shoulder at each foot, where sin(phase) &lt; curvature / (A·ω²).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Response OfArch(in OperatingRange range, Ripple ripple, double arch, double curvature)
    {
        var frequency = ripple.Frequency;
        var startMw = ripple.ValvePoint(arch);
        var endMw = ripple.ValvePoint(arch + 1);
        var (lowMw, low) = startMw > range.FromMw + Tolerance.SamePoint && startMw < range.ToMw
            ? (startMw, (Height: 0.0, Slope: ripple.FootSlope))
            : (range.FromMw, ripple.AtFrom);
        var (highMw, high) = endMw < range.ToMw - Tolerance.SamePoint && endMw > range.FromMw
            ? (endMw, (Height: 0.0, Slope: -ripple.FootSlope))
            : (range.ToMw, ripple.AtTo);
        var best = Better(At(range, lowMw, low.Height), At(range, highMw, high.Height));

        var tilt = range.Linear - price;
        var fallsFromLow = curvature * lowMw + tilt + low.Slope < 0 && low.Height * frequency * frequency < curvature;
        var risesToHigh = curvature * highMw + tilt + high.Slope > 0 && high.Height * frequency * frequency < curvature;
        if (!fallsFromLow && !risesToHigh)
        {
            return best;
        }

        var shoulderSine = curvature / (ripple.FootSlope * frequency);
        if (shoulderSine >= 1)
        {
            return fallsFromLow && risesToHigh ? Stationary(range, ripple, startMw, lowMw, highMw) : best;
        }

        var shoulderMw = Math.Asin(shoulderSine) / frequency;
        var shoulderSlope = ripple.FootSlope * Math.Sqrt(1 - shoulderSine * shoulderSine);
        var hasLeftShoulder = startMw + shoulderMw < highMw;
        var leftMw = hasLeftShoulder ? startMw + shoulderMw : highMw;
        var leftSlope = hasLeftShoulder ? shoulderSlope : high.Slope;
        if (fallsFromLow && lowMw < leftMw && curvature * leftMw + tilt + leftSlope > 0)
        {
            best = Better(Stationary(range, ripple, startMw, lowMw, leftMw), best);
        }

        var hasRightShoulder = endMw - shoulderMw > lowMw;
        var rightMw = hasRightShoulder ? endMw - shoulderMw : lowMw;
        var rightSlope = hasRightShoulder ? -shoulderSlope : low.Slope;
        return risesToHigh && rightMw < highMw && curvature * rightMw + tilt + rightSlope < 0
            ? Better(Stationary(range, ripple, startMw, rightMw, highMw), best)
            : best;
    }

    /// <summary>Newton's method, kept within a convex bracket at whose ends the slope is negative and positive.</summary>
    private Response Stationary(in OperatingRange range, Ripple ripple, double archStartMw, double lowMw, double highMw)
    {
        var smoothCurvature = 2 * (range.Quadratic + addedQuadratic);
        var outputMw = (lowMw + highMw) / 2;
        for (var step = 0; ; step++)
        {
            var (sin, cos) = Math.SinCos(ripple.Frequency * (outputMw - archStartMw));
            var slope = smoothCurvature * outputMw + range.Linear - price + ripple.FootSlope * cos;
            var curvature = smoothCurvature - ripple.FootSlope * ripple.Frequency * sin;
            var nextMw = outputMw - slope / curvature;
            if (step == MaxNewtonSteps
                || Math.Abs(nextMw - outputMw) <= 0.1 * Tolerance.ZeroWidth + Tolerance.Rounding * Math.Abs(outputMw))
            {
                return At(range, outputMw, ripple.Amplitude * Math.Abs(sin)) with { MwPerPrice = curvature > 0 ? 1 / curvature : 0 };
            }

            if (slope < 0)
            {
                lowMw = outputMw;
            }
            else
            {
                highMw = outputMw;
            }

            outputMw = nextMw > lowMw && nextMw < highMw ? nextMw : (lowMw + highMw) / 2;
        }
    }

    private static Response At(in OperatingRange range, double outputMw, double height) =>
        new(outputMw, range.SmoothCost(outputMw) + height);

    /// <summary>The first wins a tie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Response Better(Response first, Response second) =>
        second.Cost - first.Cost < (price - addedQuadratic * (first.OutputMw + second.OutputMw)) * (second.OutputMw - first.OutputMw)
            ? second
            : first;
}
