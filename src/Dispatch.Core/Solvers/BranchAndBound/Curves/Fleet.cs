using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.BranchAndBound.Curves;

/// <summary>
/// A bus's units, each as segments in rising order. Two segments share an end only where the cost is continuous there. At a jump the
/// dearer one stops one floating-point step short, so that output alone tells which side of every discrete choice a unit is on.
/// </summary>
internal sealed class Fleet
{
    private readonly int[] starts;
    private readonly List<int> strandedUnits = [];
    private Segment[] segments;
    private int segmentCount;

    public Fleet(BusProblem bus)
    {
        Bus = bus;
        starts = new int[Count + 1];
        var capacity = 0;
        foreach (var unit in bus.Units)
        {
            capacity += unit.State.Cost.Length + unit.Data.Zones.Length;
        }

        segments = new Segment[capacity];
        (LowMw, HighMw) = (new double[Count], new double[Count]);
        var sizeMw = Math.Abs(bus.DemandMw);
        for (var i = 0; i < Count; i++)
        {
            AddUnit(i);
            starts[i + 1] = segmentCount;
            if (starts[i] == segmentCount)
            {
                strandedUnits.Add(i);
                continue;
            }

            (LowMw[i], HighMw[i]) = (segments[starts[i]].FromMw, segments[segmentCount - 1].ToMw);
            sizeMw += Math.Max(Math.Abs(LowMw[i]), Math.Min(Math.Abs(HighMw[i]), Math.Abs(bus.DemandMw)));
        }

        RoundingMw = Math.Clamp(4e-15 * sizeMw, 1e-13, BusProblem.SlackMw / 5);
    }

    public BusProblem Bus { get; }

    public int Count => Bus.Units.Length;

    /// <summary>Each unit's least allowed output.</summary>
    public double[] LowMw { get; }

    public double[] HighMw { get; }

    /// <summary>The error to expect in a sum of outputs.</summary>
    public double RoundingMw { get; }

    /// <summary>The units that have no allowed output.</summary>
    public IReadOnlyList<int> StrandedUnits => strandedUnits;

    /// <summary>All units' segments in a row.</summary>
    public ReadOnlySpan<Segment> Segments => segments.AsSpan(0, segmentCount);

    public ReadOnlySpan<Segment> this[int unit] => segments.AsSpan(starts[unit], starts[unit + 1] - starts[unit]);

    /// <summary>Where the unit begins in <see cref="Segments"/>.</summary>
    public int StartOf(int unit) => starts[unit];

    /// <summary>Whether a zone splits the unit's range.</summary>
    public bool HasGap(int unit)
    {
        var own = this[unit];
        for (var k = 1; k < own.Length; k++)
        {
            if (own[k].FromMw > Math.BitIncrement(own[k - 1].ToMw))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// How much less than their segments' cost the checker charges for these outputs. It grants the cheaper fuel within its tolerance of
    /// the edge, and that is wider than our slack.
    /// </summary>
    public double SavingByTolerance(double[] outputMw)
    {
        var saving = 0.0;
        for (var i = 0; i < Count; i++)
        {
            var (pieces, ownMw) = (Bus.Units[i].State.Cost, outputMw[i]);
            for (var k = 1; k < pieces.Length; k++)
            {
                var edgeMw = pieces[k].FromMw;
                var (own, other) = ownMw < edgeMw ? (k - 1, k) : (k, k - 1);
                if (ownMw != edgeMw && ownMw >= edgeMw - Tolerances.FeasibilityMw && ownMw <= edgeMw + Tolerances.FeasibilityMw
                    && IsCheaperAt(edgeMw, pieces[other], pieces[own]))
                {
                    saving += pieces[own].CostPerHour(ownMw) - pieces[other].CostPerHour(ownMw);
                }
            }
        }

        return saving;
    }

    /// <summary>The segment nearest to an output; of several within a tolerance of it, the cheapest.</summary>
    public static int Nearest(ReadOnlySpan<Segment> own, double outputMw, double toleranceMw)
    {
        var k = 0;
        while (k + 1 < own.Length && own[k].ToMw < outputMw - toleranceMw)
        {
            k++;
        }

        if (k > 0 && own[k].FromMw - outputMw > outputMw - own[k - 1].ToMw)
        {
            return k - 1;
        }

        for (var next = k + 1; next < own.Length && own[next].FromMw <= outputMw + toleranceMw; next++)
        {
            k = own[next].Cost(own[next].Clamp(outputMw)) < own[k].Cost(own[k].Clamp(outputMw)) ? next : k;
        }

        return k;
    }

    private void AddUnit(int i)
    {
        var unit = Bus.Units[i];
        var (lowMw, highMw) = unit.Window;
        if (lowMw > highMw + BusProblem.SlackMw)
        {
            return;
        }

        if (lowMw > highMw)
        {
            lowMw = highMw = Math.Min(lowMw, unit.State.MaxMw);
        }

        if (!unit.State.Online || unit.Data.Zones.Length == 0)
        {
            AddRange(i, lowMw, highMw);
            return;
        }

        // A zone's edge that the window all but reaches is allowed, though no output passes the unit's own limits.
        foreach (var range in unit.Data.OutsideZones(new MwRange(lowMw - BusProblem.SlackMw, highMw + BusProblem.SlackMw)))
        {
            double Allowed(double outputMw) =>
                Math.Min(Math.Max(Math.Clamp(outputMw, range.LowMw, range.HighMw), unit.State.MinMw), unit.State.MaxMw);
            AddRange(i, Allowed(lowMw), Allowed(highMw));
        }
    }

    private void AddRange(int i, double lowMw, double highMw)
    {
        var pieces = Bus.Units[i].State.Cost;
        for (var k = 0; k < pieces.Length; k++)
        {
            var fromMw = k == 0 ? double.NegativeInfinity : pieces[k - 1].ToMw;
            var toMw = k == pieces.Length - 1 ? double.PositiveInfinity : pieces[k].ToMw;
            var overlapMw = Math.Min(toMw, highMw) - Math.Max(fromMw, lowMw);

            // So is the edge of a cheaper fuel.
            var (edgeMw, neighbour) = toMw < lowMw ? (toMw, k + 1) : (fromMw, k - 1);
            var isCheaperNearby = overlapMw is < 0 and >= -BusProblem.SlackMw && IsCheaperAt(edgeMw, pieces[k], pieces[neighbour]);
            if (overlapMw >= 0 || isCheaperNearby)
            {
                var segment = Segment.Of(pieces[k], Math.Min(Math.Max(fromMw, lowMw), toMw), Math.Max(Math.Min(toMw, highMw), fromMw));
                Append(i, segment with { Linear = segment.Linear + Bus.Units[i].ExtraPricePerMwh });
            }
        }
    }

    /// <summary>
    /// Where the segment shares an end with the last, the cheaper keeps it, and a mere point that is no cheaper is dropped.
    /// </summary>
    private void Append(int i, Segment segment)
    {
        var edgeMw = segment.FromMw;
        while (segmentCount > starts[i] && segments[segmentCount - 1] is var last && last.ToMw >= edgeMw)
        {
            var jump = Jump(last, segment, edgeMw);
            if (jump >= 0 && segment.ToMw == edgeMw)
            {
                return;
            }

            if (jump <= 0 && last.FromMw == last.ToMw)
            {
                segmentCount--;
                continue;
            }

            segments[segmentCount - 1] = jump < 0 ? last.Cut(last.FromMw, Math.BitDecrement(edgeMw)) : last;
            segment = jump > 0 ? segment.Cut(Math.BitIncrement(edgeMw), segment.ToMw) : segment;
            break;
        }

        if (segmentCount == segments.Length)
        {
            Array.Resize(ref segments, 2 * segmentCount);
        }

        segments[segmentCount++] = segment;
    }

    private static bool IsCheaperAt(double edgeMw, in CostPiece piece, in CostPiece other) =>
        Jump(Segment.Of(piece, edgeMw, edgeMw), Segment.Of(other, edgeMw, edgeMw), edgeMw) > 0;

    /// <summary>How much more the second segment costs at an output than the first; zero where that is only rounding.</summary>
    private static double Jump(in Segment first, in Segment second, double outputMw)
    {
        var jump = second.Cost(outputMw) - first.Cost(outputMw);
        return Math.Abs(jump) <= 1e-14 * (first.GrossCost(outputMw) + second.GrossCost(outputMw)) ? 0 : jump;
    }
}
