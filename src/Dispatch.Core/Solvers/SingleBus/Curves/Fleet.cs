using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.SingleBus.Curves;

/// <summary>
/// A bus's units, each as ranges in rising order. Two ranges share an end only where the cost is continuous there. At a jump the
/// dearer one stops one floating-point step short, so that output alone tells which side of every discrete choice a unit is on.
/// </summary>
internal sealed class Fleet
{
    private readonly int[] starts;
    private OperatingRange[] ranges;
    private int rangeCount;

    public Fleet(BusProblem bus)
    {
        Bus = bus;
        starts = new int[Count + 1];
        var capacity = 0;
        for (var i = 0; i < Count; i++)
        {
            capacity += bus.States[i].Cost.Length + bus.Allowed(i).Length - 1;
        }

        ranges = new OperatingRange[capacity];
        LowMw = new double[Count];
        HighMw = new double[Count];
        var sizeMw = Math.Abs(bus.DemandMw);
        for (var i = 0; i < Count; i++)
        {
            foreach (var allowed in bus.Allowed(i))
            {
                AddRange(i, allowed);
            }

            starts[i + 1] = rangeCount;

            LowMw[i] = ranges[starts[i]].FromMw;
            HighMw[i] = ranges[rangeCount - 1].ToMw;
            sizeMw += Math.Max(Math.Abs(LowMw[i]), Math.Min(Math.Abs(HighMw[i]), Math.Abs(bus.DemandMw)));
        }

        RoundingMw = Math.Clamp(4 * Tolerance.Rounding * sizeMw, Tolerance.ZeroWidth / 100, Tolerance.NearMiss / 5);
    }

    public BusProblem Bus { get; }

    public int Count => Bus.States.Length;

    /// <summary>Each unit's least allowed output.</summary>
    public double[] LowMw { get; }

    public double[] HighMw { get; }

    /// <summary>The error to expect in a sum of outputs.</summary>
    public double RoundingMw { get; }

    /// <summary>All units' ranges in a row.</summary>
    public ReadOnlySpan<OperatingRange> Ranges => ranges.AsSpan(0, rangeCount);

    public ReadOnlySpan<OperatingRange> this[int unit] => ranges.AsSpan(starts[unit], starts[unit + 1] - starts[unit]);

    /// <summary>Where the unit begins in <see cref="Ranges"/>.</summary>
    public int StartOf(int unit) => starts[unit];

    /// <summary>Whether any unit has a zone or a second piece of cost within its range.</summary>
    public bool HasEdges => rangeCount > Count;

    /// <summary>Whether a zone splits the unit's range.</summary>
    public bool HasGap(int unit) => Bus.Allowed(unit).Length > 1;

    /// <summary>The range nearest to an output; of several within a tolerance of it, the cheapest.</summary>
    public static int Nearest(ReadOnlySpan<OperatingRange> own, double outputMw, double toleranceMw)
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

    private void AddRange(int i, MwRange allowed)
    {
        var pieces = Bus.States[i].Cost;
        for (var k = 0; k < pieces.Length; k++)
        {
            if (CostPiece.PartWithin(pieces, k, allowed) is var (fromMw, toMw))
            {
                var range = OperatingRange.Of(pieces[k], fromMw, toMw);
                Append(i, range with { Linear = range.Linear + (Bus.ExtraPricePerMwh?[i] ?? 0) });
            }
        }
    }

    /// <summary>
    /// Where the range shares an end with the last, the cheaper keeps it, and a mere point that is no cheaper is dropped.
    /// </summary>
    private void Append(int i, OperatingRange range)
    {
        var edgeMw = range.FromMw;
        while (rangeCount > starts[i] && ranges[rangeCount - 1] is var last && last.ToMw >= edgeMw)
        {
            var jump = Jump(last, range, edgeMw);
            if (jump >= 0 && range.ToMw == edgeMw)
            {
                return;
            }

            if (jump <= 0 && last.FromMw == last.ToMw)
            {
                rangeCount--;
                continue;
            }

            ranges[rangeCount - 1] = jump < 0 ? last.Cut(last.FromMw, Math.BitDecrement(edgeMw)) : last;
            range = jump > 0 ? range.Cut(Math.BitIncrement(edgeMw), range.ToMw) : range;
            break;
        }

        if (rangeCount == ranges.Length)
        {
            Array.Resize(ref ranges, 2 * rangeCount);
        }

        ranges[rangeCount++] = range;
    }

    /// <summary>How much more the second range costs at an output than the first; zero where that is only rounding.</summary>
    private static double Jump(in OperatingRange first, in OperatingRange second, double outputMw)
    {
        var jump = second.Cost(outputMw) - first.Cost(outputMw);
        return Math.Abs(jump) <= Tolerance.SumRounding * (first.GrossCost(outputMw) + second.GrossCost(outputMw)) ? 0 : jump;
    }
}
