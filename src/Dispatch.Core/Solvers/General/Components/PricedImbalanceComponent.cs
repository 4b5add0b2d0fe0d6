using Dispatch.Core.Model;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Components;

/// <summary>Demand left unserved and generation without a taker, at each bus, where the request gives them a price.</summary>
internal sealed class PricedImbalanceComponent(DispatchModel model) : Component(model), IPriced
{
    private readonly double? unservedPrice = model.Problem.Scenario.Request.PenaltyPrices?.UnservedPerMwh;
    private readonly double? surplusPrice = model.Problem.Scenario.Request.PenaltyPrices?.SurplusPerMwh;

    public override void DeclareInjections(IntervalLayout layout)
    {
        foreach (var column in ColumnsAt(layout.Interval))
        {
            layout.Declare(column);
        }
    }

    public override void AddInjections(WindowProgram program, int interval)
    {
        var demandMw = Problem.BusDemandMw[interval];

        // No bus can spill more than is put in anywhere. Twice that is a limit that never binds, and so never takes a multiplier.
        var surplus = new MwRange(0, 1 + 2 * (program.MovableMw(interval) + demandMw.Sum(mw => Math.Max(0, -mw))));
        var hasPlant = BusesWithPlant(Model.LayoutAt(interval));
        foreach (var (bus, sign) in ColumnsAt(interval))
        {
            var column = sign > 0
                ? program.AddColumn(new MwRange(0, demandMw[bus]), unservedPrice ?? 0, Sharing.Reluctant)
                : program.AddColumn(surplus, surplusPrice ?? 0, hasPlant[bus] ? Sharing.Reluctant : Sharing.LastResort);
            program.Program.MarkPenalty(column, Tolerance.NearMiss);
        }
    }

    public override Schedule WriteSchedule(Schedule schedule, IntervalPoint[] points) => schedule with
    {
        UnservedMw = unservedPrice is null ? null : Array.ConvertAll(points, point => ByBus(point, 1)),
        SurplusMw = surplusPrice is null ? null : Array.ConvertAll(points, point => ByBus(point, -1)),
    };

    /// <summary>One more MW of demand can itself be shed, even at a bus that has none left to shed.</summary>
    public void Quote(PriceSheet sheet, int interval)
    {
        var shedMw = ByBus(sheet.Point.At(interval), 1);
        foreach (var (bus, demandMw) in Problem.BusDemandMw[interval].Index())
        {
            if (demandMw >= 0 && shedMw[bus] >= demandMw - Problem.TouchingMw)
            {
                sheet.BusesAt(interval)[bus].Ceiling = unservedPrice;
            }
        }
    }

    /// <summary>Unserved demand feeds its bus, and surplus draws on it.</summary>
    private IEnumerable<(int Bus, double Sign)> ColumnsAt(int interval)
    {
        var demandMw = Problem.BusDemandMw[interval];
        var buses = Enumerable.Range(0, demandMw.Length);
        var unserved = unservedPrice is null ? [] : buses.Where(bus => demandMw[bus] > 0).Select(bus => (bus, 1.0));
        return unserved.Concat(surplusPrice is null ? [] : buses.Select(bus => (bus, -1.0)));
    }

    private bool[] BusesWithPlant(IntervalLayout layout)
    {
        var hasPlant = new bool[Scenario.BusCount];
        var firstOwn = layout.ColumnsOf(this).Start.Value;
        foreach (var (column, bus, weight) in layout.Injections)
        {
            hasPlant[bus] |= column < firstOwn && weight > 0;
        }

        return hasPlant;
    }

    private double[] ByBus(IntervalPoint point, double wantedSign)
    {
        var byBus = new double[Scenario.BusCount];
        var values = point.InjectionsOf(this);
        foreach (var (k, (bus, sign)) in ColumnsAt(point.Interval).Index())
        {
            byBus[bus] += sign == wantedSign ? values[k] : 0;
        }

        return byBus;
    }
}
