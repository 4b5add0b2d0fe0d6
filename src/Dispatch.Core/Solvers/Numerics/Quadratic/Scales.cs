namespace Dispatch.Core.Solvers.Numerics.Quadratic;

/// <summary>The typical width and slope of a program, as powers of two, so that dividing by them rounds nothing.</summary>
internal readonly record struct Scales(double Value, double Price)
{
    /// <summary>Exponents are counted from the negative of this to this.</summary>
    private const int LargestExponent = 63;

    /// <summary>
    /// A slope whose exponent passes the median's by more than this is an outlier, such as that of a unit of last resort.
    /// </summary>
    private const int OutlierExponents = 16;

    /// <summary>Geometric means over the proportional columns. The others have penalties and widths of any size.</summary>
    public static Scales Of(QuadraticProgram program, Restriction restriction)
    {
        Span<int> widths = stackalloc int[2 * LargestExponent + 1];
        Span<int> slopes = stackalloc int[2 * LargestExponent + 1];

        // One free segment more than there are, so that a lone outlier is not the median.
        var free = 1;
        for (var column = 0; column < program.ColumnCount; column++)
        {
            foreach (var (width, slope, quadratic) in program.SharingOf(column) == Sharing.Proportional ? program.SegmentsOf(column) : [])
            {
                if (width > 10 * Tolerance.AtLimit)
                {
                    var isVast = restriction.IsVast(width);
                    var size = isVast && quadratic > 0 ? quadratic * restriction.Radius : Math.Abs(slope) + quadratic * width;
                    widths[PlaceOf(isVast ? restriction.Radius : width)]++;
                    (size > Tolerance.SamePrice ? ref slopes[PlaceOf(size)] : ref free)++;
                }
            }
        }

        var end = restriction.CapsSlopes ? Math.Min(slopes.Length, MedianPlace(slopes, free) + OutlierExponents + 1) : slopes.Length;
        return new Scales(GeometricMean(widths), GeometricMean(slopes[..end]));
    }

    private static int PlaceOf(double size) => LargestExponent + Math.Clamp(Math.ILogB(size), -LargestExponent, LargestExponent);

    /// <summary>The lower median, with the segments that are free counted at a slope of 1.</summary>
    private static int MedianPlace(ReadOnlySpan<int> counts, int free)
    {
        var rest = free;
        foreach (var count in counts)
        {
            rest += count;
        }

        var place = -1;
        while (rest > 0)
        {
            place++;
            rest -= 2 * (counts[place] + (place == LargestExponent ? free : 0));
        }

        return place;
    }

    /// <summary>1 where there is nothing to count.</summary>
    private static double GeometricMean(ReadOnlySpan<int> counts)
    {
        var sum = 0L;
        var total = 0L;
        for (var place = 0; place < counts.Length; place++)
        {
            sum += (long)counts[place] * (place - LargestExponent);
            total += counts[place];
        }

        return total == 0 ? 1 : Math.ScaleB(1, (int)Math.Round((double)sum / total));
    }
}
