using Dispatch.Core.Solvers.Quadratic;

namespace Dispatch.Core.Solvers.Convex.Stretches;

/// <summary>Forecasts a program's prices from the last solution of its intervals, since a few more rows seldom move them far.</summary>
internal static class Forecaster
{
    /// <summary>Below this much work for each step of a solve, a forecast cannot save what a wrong one costs.</summary>
    private const int LeastWork = 3000;

    /// <summary>The share of an interval's segments, those nearest to their price, that stay free.</summary>
    private const double FreeShare = 0.2;

    private const int Samples = 128;

    public static PriceForecast? For(StretchProgram program)
    {
        var (stretch, model) = (program.Stretch, program.Stretch.Model);
        var lineWork = Enumerable.Range(stretch.First, stretch.Count)
            .Sum(t => (long)model.Rows.LinesAt(t).Count * model.LayoutAt(t).Width / 16);
        if (program.Program.SegmentCount + lineWork < LeastWork || !program.Charges || program.Flows.Count > 0)
        {
            return null;
        }

        var forecast = new PriceForecast(program.Program.ColumnCount);
        for (var t = stretch.First; t < stretch.End; t++)
        {
            var (layout, first, last) = (model.LayoutAt(t), program.FirstColumn(t), stretch.Last[t - stretch.First]);
            var margin = last is null ? double.PositiveInfinity : Margin(program.Program, first, layout.Units.Length, last.Prices);

            // A held unit would leave the multiplier of its room for reserve undetermined, and with it the forecast unproven.
            var holdable = model.Scenario.Reserves.Count == 0 ? layout.Units.Length : 0;
            for (var column = 0; column < layout.FirstUnserved; column++)
            {
                forecast.Expect(first + column, last?.Prices[column] ?? 0, column < holdable ? margin : double.PositiveInfinity);
            }

            // Demand is not expected to go unserved, nor power to be spilt, where it was not before.
            for (var column = layout.FirstUnserved; column < layout.AtBuses.Length; column++)
            {
                var (price, penalty) = (last?.Prices[column] ?? 0, program.Program.SegmentsOf(first + column)[0].Slope);
                forecast.Expect(first + column, price, Math.Min(margin, Math.Abs(penalty) / 2));
            }

            foreach (var unit in model.Rows.RampsAt(t).Concat(t + 1 < stretch.End ? model.Rows.RampsAt(t + 1) : []))
            {
                forecast.Expect(
                    first + layout.ColumnOf(unit), forecast.ExpectedPrice(first + layout.ColumnOf(unit)), double.PositiveInfinity);
            }
        }

        return forecast;
    }

    private static double Margin(QuadraticProgram program, int first, int count, double[] prices)
    {
        List<double> distances = [];
        for (var column = 0; column < count; column += 1 + count / Samples)
        {
            foreach (var segment in program.SegmentsOf(first + column))
            {
                var distance = Math.Max(segment.Slope - prices[column], prices[column] - segment.SlopeAt(segment.Width));
                if (distance > 1e-6 && segment.Width > 0)
                {
                    distances.Add(distance);
                }
            }
        }

        distances.Sort();
        return distances.Count > 10 ? distances[(int)Math.Max(5, FreeShare * distances.Count)] : double.PositiveInfinity;
    }
}
