using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.Annealing.Search;

/// <summary>
/// The search's one move. It holds what two tracks deliver together in each interval of a window, and finds their cheapest
/// split through time as a shortest path. The path's points are corners of either track, and points a full ramp from those.
/// </summary>
internal sealed class PairResplit(AnnealingProblem model, Random random)
{
    public const int LongestWindow = 96;

    /// <summary>For each track. A curve with more has a run of its corners chosen afresh for each move.</summary>
    private const int MostCorners = 8;

    private static readonly PairRamps NoRamps =
        new(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);

    private readonly Stage[] stages =
        [.. Enumerable.Range(0, Math.Min(LongestWindow, model.IntervalCount) + 1).Select(_ => new Stage())];
    private readonly PairRamps[] ramps = new PairRamps[LongestWindow + 1];
    private readonly NoiseSource noise = new(random);
    private List<PairOutput> anchors = [];
    private List<PairOutput> nextAnchors = [];
    private double noisePerHour;

    /// <param name="noiseScalePerHour">The most that is added at random to a point's cost, so a path can leave a local optimum.</param>
    public void Apply(WorkingPlan working, IntervalRange window, int a, int b, double noiseScalePerHour)
    {
        noisePerHour = noiseScalePerHour;
        for (var k = 0; k <= window.Length; k++)
        {
            ramps[k] = RampsInto(window.First + k, a, b);
        }

        stages[0].Clear();
        stages[0].Add(HeldSplit(working, window.First - 1, a, b), 0);
        var shift = Math.Pow(1e-3, noise.Next()) * (noise.Next() - 0.5);
        var focus = noise.Next();
        var next = new PairView(model, working, window.First, a, b);
        ListAnchors(next, shift, focus, nextAnchors);
        var after = HeldSplit(working, window.End, a, b);
        for (var k = 0; k < window.Length; k++)
        {
            var view = next;
            (anchors, nextAnchors) = (nextAnchors, anchors);
            if (k + 1 < window.Length)
            {
                next = new PairView(model, working, window.First + k + 1, a, b);
                ListAnchors(next, shift, focus, nextAnchors);
            }
            else
            {
                nextAnchors.Clear();
                nextAnchors.Add(after);
            }

            FillStage(k, view);
        }

        if (double.IsFinite(stages[window.Length].CheapestWayTo(after, Rounded(ramps[window.Length]))))
        {
            for (var k = window.Length - 1; k >= 0; k--)
            {
                after = stages[k + 1].CheapestBefore(after, Rounded(ramps[k + 1]));
                working.Move(window.First + k, a, after.AMw);
                working.Move(window.First + k, b, after.BMw);
            }
        }
    }

    private void FillStage(int k, in PairView view)
    {
        var before = stages[k];
        var stage = stages[k + 1];
        var into = ramps[k];
        var onward = ramps[k + 1];
        var reach = Rounded(into);
        stage.Clear();
        foreach (var anchor in anchors)
        {
            Consider(view, anchor, before, stage, reach);
        }

        Span<PairOutput> steps = stackalloc PairOutput[2];
        var backwards = new PairRamps(onward.FallAMw, onward.RiseAMw, onward.FallBMw, onward.RiseBMw);
        foreach (var anchor in nextAnchors)
        {
            foreach (var step in steps[..FullRampsFrom(view, anchor, backwards, steps)])
            {
                Consider(view, step, before, stage, reach);
            }
        }

        // A point a full ramp on from an earlier one is a corner of the path cost only if no cheaper path passes over it.
        for (var p = 0; p < before.Count; p++)
        {
            foreach (var step in steps[..FullRampsFrom(view, before[p], into, steps)])
            {
                Consider(view, step, before, stage, reach, leastCostBefore: before.PathCost(p));
            }
        }
    }

    private void Consider(
        in PairView view, PairOutput split, Stage before, Stage stage, in PairRamps reach, double leastCostBefore = double.MinValue)
    {
        var costBefore = before.CheapestWayTo(split, reach);
        if (costBefore >= leastCostBefore && costBefore < double.PositiveInfinity && !stage.IsFull)
        {
            stage.Add(split, costBefore + view.CostPerHour(split) + noisePerHour * noise.Next());
        }
    }

    /// <summary>
    /// The two ends of the splits that ramps reach from a point of a neighbouring interval, where the corridors hold them.
    /// </summary>
    private static int FullRampsFrom(in PairView view, PairOutput from, in PairRamps ramps, Span<PairOutput> steps)
    {
        var count = 0;
        if ((view.TrySetA(from.AMw + ramps.RiseAMw, out steps[count]) && steps[count].BMw >= from.BMw - ramps.FallBMw)
            || view.TrySetB(from.BMw - ramps.FallBMw, out steps[count]))
        {
            count++;
        }

        if ((view.TrySetA(from.AMw - ramps.FallAMw, out steps[count]) && steps[count].BMw <= from.BMw + ramps.RiseBMw)
            || view.TrySetB(from.BMw + ramps.RiseBMw, out steps[count]))
        {
            count++;
        }

        return count;
    }

    /// <summary>The splits that are worth a look whatever the neighbouring intervals do.</summary>
    /// <param name="shift">One step for all intervals, as a share of the range, so outputs that a ramp ties move together.</param>
    /// <param name="focus">From 0 to 1: places the run of corners, where there are too many.</param>
    private static void ListAnchors(in PairView view, double shift, double focus, List<PairOutput> anchors)
    {
        anchors.Clear();
        anchors.Add(view.Current);
        if (!view.A.Piece.HasRipple && !view.B.Piece.HasRipple)
        {
            Add(view, isA: true, view.SmoothOptimumAMw(), anchors);
            Add(view, isA: true, view.A.OutputMw + shift * (view.A.Curve.CornersMw[^1] - view.A.Curve.CornersMw[0]), anchors);
        }

        AddCorners(view, view.A, isA: true, focus, anchors);
        AddCorners(view, view.B, isA: false, focus, anchors);
    }

    private static void AddCorners(in PairView view, in PairView.Side side, bool isA, double focus, List<PairOutput> anchors)
    {
        foreach (var range in side.Allowed)
        {
            Add(view, isA, range.LowMw, anchors);
            Add(view, isA, range.HighMw, anchors);
        }

        var corners = side.Curve.CornersMw.AsSpan(1, Math.Max(0, side.Curve.CornersMw.Length - 2));
        if (corners.Length > MostCorners)
        {
            // Cubing keeps most runs near the present output.
            var found = corners.BinarySearch(side.OutputMw);
            var centre = (found >= 0 ? found : ~found) + (int)(Math.Pow(2 * focus - 1, 3) * corners.Length / 2);
            corners = corners.Slice(Math.Clamp(centre - MostCorners / 2, 0, corners.Length - MostCorners), MostCorners);
        }

        foreach (var cornerMw in corners)
        {
            Add(view, isA, cornerMw, anchors);
        }
    }

    private static void Add(in PairView view, bool isA, double outputMw, List<PairOutput> anchors)
    {
        if ((isA ? view.TrySetA(outputMw, out var split) : view.TrySetB(outputMw, out split))
            && Math.Abs(split.AMw - view.A.OutputMw) > Tolerance.SamePoint)
        {
            anchors.Add(split);
        }
    }

    /// <summary>The corridors already allow for the output before the horizon, and nothing follows it.</summary>
    private PairRamps RampsInto(int t, int a, int b)
    {
        var corridorA = model.Tracks[a].Corridor;
        var corridorB = model.Tracks[b].Corridor;
        return t == 0 || t == model.IntervalCount
            ? NoRamps
            : new PairRamps(corridorA.RiseMw[t], corridorA.FallMw[t], corridorB.RiseMw[t], corridorB.FallMw[t]);
    }

    private PairOutput HeldSplit(WorkingPlan working, int t, int a, int b) =>
        t < 0 || t == model.IntervalCount ? default : new PairOutput(working.OutputMw(t)[a], working.OutputMw(t)[b]);

    private static PairRamps Rounded(in PairRamps ramps) => new(
        ramps.RiseAMw + Tolerance.SamePoint, ramps.FallAMw + Tolerance.SamePoint,
        ramps.RiseBMw + Tolerance.SamePoint, ramps.FallBMw + Tolerance.SamePoint);
}
