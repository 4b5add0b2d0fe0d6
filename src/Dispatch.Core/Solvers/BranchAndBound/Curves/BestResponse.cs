using System.Runtime.CompilerServices;

namespace Dispatch.Core.Solvers.BranchAndBound.Curves;

/// <summary>An output, its cost per hour, and the MW by which it grows for each unit of price.</summary>
internal readonly record struct Response(double OutputMw, double Cost, double MwPerPrice = 0);

/// <summary>
/// Finds the global minimum of cost(P) + bend·P² − price·P: what a unit would make if it were paid that price.
/// Every bound rests on this being exact. It takes constant time for each segment, however many valve points that has.
/// </summary>
internal readonly struct BestResponse(double price, double bend)
{
    private const int MaxNewtonSteps = 60;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Response Of(ReadOnlySpan<Segment> segments)
    {
        var best = Of(segments[0]);
        for (var k = 1; k < segments.Length; k++)
        {
            best = Better(best, Of(segments[k]));
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Response Of(in Segment segment)
    {
        var curvature = 2 * (segment.Quadratic + bend);
        if (curvature <= 0)
        {
            return OfConcave(segment);
        }

        var vertexMw = (price - segment.Linear) / curvature;
        var outputMw = segment.Clamp(vertexMw);
        return segment.Ripple is { } ripple
            ? OfArch(segment, ripple, ripple.ArchAt(outputMw, outputMw == segment.ToMw ? Direction.Down : Direction.Up), curvature)
            : new Response(outputMw, segment.SmoothCost(outputMw), outputMw == vertexMw ? 1 / curvature : 0);
    }

    /// <summary>
    /// Each arch is concave, and so is the parabola through the valve points: only the ends and the outer valve points count.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Response OfConcave(in Segment segment)
    {
        if (segment.Ripple is not { } ripple)
        {
            return Better(At(segment, segment.FromMw, 0), At(segment, segment.ToMw, 0));
        }

        var best = Better(At(segment, segment.FromMw, ripple.AtFrom.Height), At(segment, segment.ToMw, ripple.AtTo.Height));
        var firstMw = segment.NextKink(segment.FromMw, Direction.Up);
        return firstMw == segment.ToMw
            ? best
            : Better(best, Better(At(segment, firstMw, 0), At(segment, segment.NextKink(segment.ToMw, Direction.Down), 0)));
    }

    /// <summary>
    /// The minimum lies in the arch that holds the parabola's vertex, since the ripple is zero at that arch's feet and the parabola rises
    /// beyond them. The arch is concave in its middle and convex on a shoulder at each foot, where sin(phase) &lt; curvature / (A·ω²).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Response OfArch(in Segment segment, Ripple ripple, double arch, double curvature)
    {
        var frequency = ripple.Frequency;
        var (startMw, endMw) = (ripple.ValvePoint(arch), ripple.ValvePoint(arch + 1));
        var (lowMw, low) = startMw > segment.FromMw + Segment.SameMw && startMw < segment.ToMw
            ? (startMw, (Height: 0.0, Slope: ripple.FootSlope))
            : (segment.FromMw, ripple.AtFrom);
        var (highMw, high) = endMw < segment.ToMw - Segment.SameMw && endMw > segment.FromMw
            ? (endMw, (Height: 0.0, Slope: -ripple.FootSlope))
            : (segment.ToMw, ripple.AtTo);
        var best = Better(At(segment, lowMw, low.Height), At(segment, highMw, high.Height));

        var tilt = segment.Linear - price;
        var fallsFromLow = curvature * lowMw + tilt + low.Slope < 0 && low.Height * frequency * frequency < curvature;
        var risesToHigh = curvature * highMw + tilt + high.Slope > 0 && high.Height * frequency * frequency < curvature;
        if (!fallsFromLow && !risesToHigh)
        {
            return best;
        }

        var shoulderSine = curvature / (ripple.FootSlope * frequency);
        if (shoulderSine >= 1)
        {
            return fallsFromLow && risesToHigh ? Stationary(segment, ripple, startMw, lowMw, highMw) : best;
        }

        var shoulderMw = Math.Asin(shoulderSine) / frequency;
        var shoulderSlope = ripple.FootSlope * Math.Sqrt(1 - shoulderSine * shoulderSine);
        var (leftMw, leftSlope) = startMw + shoulderMw < highMw ? (startMw + shoulderMw, shoulderSlope) : (highMw, high.Slope);
        if (fallsFromLow && lowMw < leftMw && curvature * leftMw + tilt + leftSlope > 0)
        {
            best = Better(Stationary(segment, ripple, startMw, lowMw, leftMw), best);
        }

        var (rightMw, rightSlope) = endMw - shoulderMw > lowMw ? (endMw - shoulderMw, -shoulderSlope) : (lowMw, low.Slope);
        return risesToHigh && rightMw < highMw && curvature * rightMw + tilt + rightSlope < 0
            ? Better(Stationary(segment, ripple, startMw, rightMw, highMw), best)
            : best;
    }

    /// <summary>Newton's method, kept within a convex bracket at whose ends the slope is negative and positive.</summary>
    private Response Stationary(in Segment segment, Ripple ripple, double archStartMw, double lowMw, double highMw)
    {
        var smoothCurvature = 2 * (segment.Quadratic + bend);
        var outputMw = (lowMw + highMw) / 2;
        for (var step = 0; ; step++)
        {
            var (sin, cos) = Math.SinCos(ripple.Frequency * (outputMw - archStartMw));
            var slope = smoothCurvature * outputMw + segment.Linear - price + ripple.FootSlope * cos;
            var curvature = smoothCurvature - ripple.FootSlope * ripple.Frequency * sin;
            var nextMw = outputMw - slope / curvature;
            if (step == MaxNewtonSteps || Math.Abs(nextMw - outputMw) <= 1e-12 + 1e-15 * Math.Abs(outputMw))
            {
                return At(segment, outputMw, ripple.Amplitude * Math.Abs(sin)) with { MwPerPrice = curvature > 0 ? 1 / curvature : 0 };
            }

            (lowMw, highMw) = slope < 0 ? (outputMw, highMw) : (lowMw, outputMw);
            outputMw = nextMw > lowMw && nextMw < highMw ? nextMw : (lowMw + highMw) / 2;
        }
    }

    private static Response At(in Segment segment, double outputMw, double height) => new(outputMw, segment.SmoothCost(outputMw) + height);

    /// <summary>The first wins a tie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Response Better(Response first, Response second) =>
        second.Cost - first.Cost < (price - bend * (first.OutputMw + second.OutputMw)) * (second.OutputMw - first.OutputMw)
            ? second
            : first;
}
