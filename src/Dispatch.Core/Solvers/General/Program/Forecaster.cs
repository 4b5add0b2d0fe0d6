using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Quadratic;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>Forecasts a program's prices from the last solution of its intervals, since a few more rows seldom move them far.</summary>
internal static class Forecaster
{
    /// <summary>Below this much work for each step of a solve, a forecast cannot save what a wrong one costs.</summary>
    private const int LeastWork = 3000;

    /// <summary>The coefficients of dense rows that are as much work as one segment.</summary>
    private const int CoefficientsPerSegment = 16;

    /// <summary>The share of an interval's segments, those nearest to their price, that stay free.</summary>
    private const double FreeShare = 0.2;

    private const int Samples = 128;

    /// <param name="last">[interval of the window]: its last solution, if it has had one.</param>
    public static PriceForecast? For(WindowProgram program, IntervalPoint?[] last)
    {
        if (!program.CountsCosts || program.DefiesForecast || !IsWorthwhile(program.Program))
        {
            return null;
        }

        var forecast = new PriceForecast(program.Program.ColumnCount);
        foreach (var (t, point) in program.Window.Intervals.Zip(last))
        {
            var layout = program.Window.Model.LayoutAt(t);
            var first = program.FirstColumn(t);
            var margin = point is null ? double.PositiveInfinity : Margin(program.Program, first, layout.Units.Length, point.Prices);
            for (var column = 0; column < layout.Width; column++)
            {
                var isUnit = column < layout.Units.Length;
                forecast.Expect(
                    first + column, point?.Prices[column] ?? 0, isUnit ? margin : OtherMargin(program.Program, first + column, margin));
            }
        }

        // A held column would leave the multiplier of its own row undetermined, and with it the forecast unproven.
        program.ConstrainedColumns.ForEach(column => forecast.Expect(column, forecast.ExpectedPrice(column), double.PositiveInfinity));
        return forecast;
    }

    /// <summary>A priced limit is not expected to be missed where it was not before. Nothing is expected of any other column.</summary>
    private static double OtherMargin(QuadraticProgram program, int column, double margin) =>
        program.PenaltyColumns.ContainsKey(column)
            ? Math.Min(margin, Math.Abs(program.SegmentsOf(column)[0].Slope) / 2)
            : double.PositiveInfinity;

    private static bool IsWorthwhile(QuadraticProgram program)
    {
        long work = program.SegmentCount;
        foreach (ref readonly var row in program.Rows)
        {
            work += row.Dense is null ? 0 : row.Count / CoefficientsPerSegment;
        }

        return work >= LeastWork;
    }

    private static double Margin(QuadraticProgram program, int first, int count, double[] prices)
    {
        List<double> distances = [];
        for (var column = 0; column < count; column += 1 + count / Samples)
        {
            foreach (var segment in program.SegmentsOf(first + column))
            {
                var distance = Math.Max(segment.Slope - prices[column], prices[column] - segment.SlopeAt(segment.Width));
                if (distance > 1000 * Tolerance.SamePrice && segment.Width > 0)
                {
                    distances.Add(distance);
                }
            }
        }

        distances.Sort();
        return distances.Count > 10 ? distances[(int)Math.Max(5, FreeShare * distances.Count)] : double.PositiveInfinity;
    }
}
