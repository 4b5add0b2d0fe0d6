using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Convex.Stretches;

namespace Dispatch.Core.Solvers.Convex;

/// <summary>What a relaxation gave over all of a goal's intervals. Bound and objective are in money.</summary>
internal sealed class RelaxedPoint(DispatchModel model, IReadOnlyList<StretchSolution> stretches, RelaxedStatus status)
{
    public RelaxedStatus Status => status;

    /// <summary>Of an infeasible relaxation, only the stretch that proves it so.</summary>
    public IReadOnlyList<StretchSolution> Stretches => stretches;

    public double Bound { get; } =
        status == RelaxedStatus.Infeasible
            ? double.PositiveInfinity
            : model.Problem.IntervalHours * stretches.Sum(stretch => stretch.Bound);

    public double Objective { get; } = model.Problem.IntervalHours * stretches.Sum(stretch => stretch.Objective);

    /// <summary>In order of time. Only a solved relaxation is sure to have them all.</summary>
    public IntervalPoint[] Points { get; } = [.. stretches.SelectMany(stretch => stretch.Points)];

    /// <summary>Whether it is a schedule that the request allows.</summary>
    public bool IsFeasible => status == RelaxedStatus.Solved && Array.TrueForAll(Points, point => point.IsAllowed);

    /// <summary>Whether no cost was estimated, so that the multipliers are true prices.</summary>
    public bool IsExact => Array.TrueForAll(Points, point => Array.TrueForAll(point.Curves, curve => curve.IsExact));

    public Schedule ToSchedule()
    {
        var prices = model.WholeGoal.Prices;
        return new Schedule([.. Points.Select(point => point.OutputMw)])
        {
            StorageMw = model.Scenario.Stores.Count > 0 ? [.. Points.Select(StorageMw)] : null,
            ReserveMw = model.Scenario.Reserves.Count > 0 ? [.. Points.Select(point => point.ReserveMw ?? [])] : null,
            UnservedMw = prices.UnservedPerMwh is null ? null : [.. Points.Select(point => ImbalanceMw(point, 1))],
            SurplusMw = prices.SurplusPerMwh is null ? null : [.. Points.Select(point => ImbalanceMw(point, -1))],
        };
    }

    public Prices ToPrices() => PriceReader.Read(model, this);

    /// <summary>[interval of the goal][plant]: the units' outputs, then the stores'.</summary>
    public double[][] PlantMw() => Array.ConvertAll(Points, PlantMw);

    public double[] PlantMw(IntervalPoint point) => [.. point.OutputMw, .. StorageMw(point)];

    /// <summary>[store], discharge positive.</summary>
    public double[] StorageMw(IntervalPoint point)
    {
        var layout = model.LayoutAt(point.Interval);
        return [.. model.Scenario.Stores.Select((_, s) => point.Values[layout.DischargeColumn(s)] - point.Values[layout.ChargeColumn(s)])];
    }

    private double[] ImbalanceMw(IntervalPoint point, int sign)
    {
        var (layout, byBus) = (model.LayoutAt(point.Interval), new double[model.Scenario.BusCount]);
        for (var column = layout.FirstUnserved; column < layout.AtBuses.Length; column++)
        {
            byBus[layout.AtBuses[column].Bus] += layout.AtBuses[column].Sign == sign ? point.Values[column] : 0;
        }

        return byBus;
    }
}
