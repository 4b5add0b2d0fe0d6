using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Annealing.Search;

/// <summary>A unit through time, as the search sees it.</summary>
/// <param name="Curves">By interval, as is the price that adds to them.</param>
internal sealed record Track(Corridor Corridor, SearchCurve[] Curves, double[] ExtraPricePerMwh);

/// <summary>
/// What the search moves over. After the units comes one more track, the slack: it makes up any imbalance, at a price
/// above that of any unit, so that the search can start from a schedule that does not meet demand.
/// </summary>
internal sealed class AnnealingProblem
{
    private readonly double[] demandMw;

    public AnnealingProblem(DispatchProblem problem, Reach reach, ResidualMarket residual, SolveControl control)
    {
        Problem = problem;
        demandMw = residual.DemandMw;
        Dictionary<CostPiece[], SearchCurve> curves = [];
        var units = new Track[problem.Units.Length];
        for (var i = 0; i < units.Length; i++)
        {
            control.ThrowIfStopped();
            SearchCurve[] byInterval = [.. problem.States.Select(states => CurveOf(states[i].Cost))];
            units[i] = new Track(Corridor.Of(problem, reach, i), byInterval, residual.ExtraPricePerMwh[i]);
        }
        MovableUnits = [.. Enumerable.Range(0, units.Length).Where(i => IsMovable(units[i].Corridor))];
        var meanSlope = curves.Values.Average(curve => curve.MeanSlopePerMwh);
        Roughness =
            [.. units.Select((track, i) => track.Curves.Distinct().Max(curve => RoughnessOf(curve, problem.Units[i].Zones, meanSlope)))];
        var dearestExtra = residual.ExtraPricePerMwh.Max(prices => prices.Max(Math.Abs));
        Tracks = [.. units, SlackTrack(curves.Keys.SelectMany(pieces => pieces).Max(SteepestSlope) + dearestExtra)];

        SearchCurve CurveOf(CostPiece[] pieces) =>
            curves.TryGetValue(pieces, out var known) ? known : curves[pieces] = new SearchCurve(pieces);
    }

    public DispatchProblem Problem { get; }

    public int IntervalCount => Problem.IntervalCount;

    public Track[] Tracks { get; }

    public int Slack => Tracks.Length - 1;

    public int[] MovableUnits { get; }

    /// <summary>By unit, in money per hour: about how high the hills between its local optima are. It scales the search's noise.</summary>
    public double[] Roughness { get; }

    /// <summary>A row for these outputs of the units, with the slack that balances them.</summary>
    public PlanInterval RowOf(int t, ReadOnlySpan<double> unitMw)
    {
        var shortMw = demandMw[t] + (Problem.Losses?.LossesMw(unitMw) ?? 0);
        var costPerHour = 0.0;
        for (var i = 0; i < Slack; i++)
        {
            shortMw -= unitMw[i];
            costPerHour += Tracks[i].Curves[t].CostPerHour(unitMw[i]) + Tracks[i].ExtraPricePerMwh[t] * unitMw[i];
        }

        var slackMw = Math.Abs(shortMw) <= Tolerance.Violation ? 0 : shortMw;
        return new PlanInterval([.. unitMw[..Slack], slackMw], costPerHour + Tracks[Slack].Curves[t].CostPerHour(slackMw));
    }

    /// <summary>Through ramps, one MW in one interval can be worth the steepest slope in every interval.</summary>
    private Track SlackTrack(double steepestPerMwh)
    {
        const double ExtentMw = 1e13;
        var pricePerMwh = 10 * Math.Max(1, steepestPerMwh) * Math.Min(IntervalCount, 100);
        var curve = new SearchCurve([new(-ExtentMw, 0, 0, -pricePerMwh, 0), new(0, ExtentMw, 0, pricePerMwh, 0)]);
        return new Track(
            Corridor.Unbounded(IntervalCount, ExtentMw), [.. Enumerable.Repeat(curve, IntervalCount)], new double[IntervalCount]);
    }

    private bool IsMovable(Corridor corridor) => Enumerable.Range(0, IntervalCount).Any(t => corridor.Hull(t).WidthMw > 0);

    private static double SteepestSlope(CostPiece piece) =>
        Math.Abs(piece.Linear) + 2 * Math.Abs(piece.Quadratic) * Math.Max(-piece.FromMw, piece.ToMw) + piece.Amplitude * piece.Frequency;

    /// <summary>
    /// The most that the curve rises above a chord between near corners, or that crossing a zone costs at the others' slope.
    /// </summary>
    private static double RoughnessOf(SearchCurve curve, MwRange[] zones, double fleetSlopePerMwh)
    {
        var corners = curve.CornersMw;
        return corners.Zip(corners.Skip(1)).Concat(corners.Zip(corners.Skip(2)))
            .Select(ends =>
                curve.CostPerHour((ends.First + ends.Second) / 2) - (curve.CostPerHour(ends.First) + curve.CostPerHour(ends.Second)) / 2)
            .Concat(zones.Select(zone => zone.WidthMw * Math.Abs(curve.MeanSlopePerMwh - fleetSlopePerMwh)))
            .Append(0)
            .Max();
    }
}
