using Dispatch.Core.Grid;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Convex;

/// <summary>
/// The columns of an interval that put power into the grid, in this order: online units, each store's discharge and charge,
/// unserved demand and surplus where they are priced, and losses.
/// </summary>
internal sealed class IntervalLayout
{
    private readonly double[] demandMw;
    private readonly double[]? lossShares;

    public IntervalLayout(DispatchProblem problem, int interval)
    {
        var scenario = problem.Scenario;
        var prices = scenario.Request.PenaltyPrices;
        demandMw = problem.BusDemandMw[interval];
        var (states, allBuses) = (problem.States[interval], Enumerable.Range(0, demandMw.Length));
        Units = [.. Enumerable.Range(0, states.Length).Where(unit => states[unit].Online)];
        List<(int Bus, int Sign)> columns = [.. Units.Select(unit => (problem.Units[unit].Bus, 1))];
        foreach (var store in scenario.Stores)
        {
            columns.AddRange((scenario.BusOf(store.Bus), 1), (scenario.BusOf(store.Bus), -1));
        }

        FirstUnserved = columns.Count;
        columns.AddRange(prices?.UnservedPerMwh is null ? [] : allBuses.Where(bus => demandMw[bus] > 0).Select(bus => (bus, 1)));
        FirstSurplus = columns.Count;
        columns.AddRange(prices?.SurplusPerMwh is null ? [] : allBuses.Select(bus => (bus, -1)));
        AtBuses = [.. columns];
        if (problem.Losses is not null)
        {
            lossShares = PowerGrid.LossShares(demandMw);
            LossBus = Math.Max(0, Array.FindIndex(lossShares, share => share > 0));
            lossShares[LossBus] = lossShares[LossBus] > 0 ? lossShares[LossBus] : 1;
        }
    }

    /// <summary>[column]: the unit, for the first columns.</summary>
    public int[] Units { get; }

    /// <summary>[column], for all but the losses.</summary>
    public (int Bus, int Sign)[] AtBuses { get; }

    public int FirstUnserved { get; }

    public int FirstSurplus { get; }

    /// <summary>Where there are losses.</summary>
    public int LossColumn => AtBuses.Length;

    /// <summary>A bus of the island that bears the losses.</summary>
    public int LossBus { get; }

    public int Width => AtBuses.Length + (lossShares is null ? 0 : 1);

    public int DischargeColumn(int store) => Units.Length + 2 * store;

    public int ChargeColumn(int store) => DischargeColumn(store) + 1;

    /// <summary>Negative for an offline unit.</summary>
    public int ColumnOf(int unit) => Array.BinarySearch(Units, unit);

    /// <summary>[bus], net of demand.</summary>
    public double[] InjectionsMw(double[] values)
    {
        var injectionMw = new double[demandMw.Length];
        for (var bus = 0; bus < injectionMw.Length; bus++)
        {
            injectionMw[bus] = -demandMw[bus] - (lossShares is null ? 0 : lossShares[bus] * values[LossColumn]);
        }

        for (var column = 0; column < AtBuses.Length; column++)
        {
            injectionMw[AtBuses[column].Bus] += AtBuses[column].Sign * values[column];
        }

        return injectionMw;
    }

    /// <summary>[column]: the coefficients of a row that weighs each bus's injection.</summary>
    public double[] Coefficients(double[] byBus)
    {
        var coefficients = new double[Width];
        for (var column = 0; column < AtBuses.Length; column++)
        {
            coefficients[column] = AtBuses[column].Sign * byBus[AtBuses[column].Bus];
        }

        if (lossShares is not null)
        {
            coefficients[LossColumn] = -Quadratic.Algebra.DenseKernels.Dot(lossShares, byBus);
        }

        return coefficients;
    }
}
