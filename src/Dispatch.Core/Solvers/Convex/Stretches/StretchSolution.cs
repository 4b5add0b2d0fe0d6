using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Convex.Curves;
using Dispatch.Core.Solvers.Convex.Smooth;

namespace Dispatch.Core.Solvers.Convex.Stretches;

/// <summary>In rising order of what it says against the relaxation.</summary>
internal enum RelaxedStatus
{
    /// <summary>The point meets every row, though it may lie in a zone or charge and discharge at once.</summary>
    Solved,

    /// <summary>There is a bound, but neither a point that meets the rows nor a proof that none does.</summary>
    Unresolved,
    Infeasible,
}

/// <param name="Values">[column of the interval's layout].</param>
/// <param name="OutputMw">[unit].</param>
/// <param name="Curves">[column], for the units, as are the tilts.</param>
internal sealed record IntervalPoint(int Interval, double[] Values, double[] OutputMw, UnitCurve[] Curves, Tilt[] Tilts)
{
    /// <summary>[column of the interval's layout]: what the rows pay for one more of it.</summary>
    public required double[] Prices { get; init; }

    /// <summary>[reserve][unit].</summary>
    public double[][]? ReserveMw { get; init; }

    /// <summary>Whether it lies in no zone, and no store charges and discharges at once.</summary>
    public bool IsAllowed { get; init; }
}

/// <summary>What the relaxation of one stretch gave. Bound and objective are in money per hour, summed over the intervals.</summary>
internal sealed record StretchSolution(RelaxedStatus Status, double Bound)
{
    /// <summary>The true cost of the point.</summary>
    public double Objective { get; private init; } = double.PositiveInfinity;

    /// <summary>Empty where the program was not solved.</summary>
    public IntervalPoint[] Points { get; private init; } = [];

    /// <summary>
    /// The multipliers that are not zero. Of an infeasible stretch, those of its proof, and the bound is the proven miss.
    /// </summary>
    public List<TaggedValue> Duals { get; init; } = [];

    /// <summary>The rows that were missed at their penalty.</summary>
    public List<TaggedValue> Misses { get; } = [];

    public PriceBasis Basis { get; init; } = PriceBasis.NextMw;

    /// <summary>The multipliers of the curved rows, for the next solve to start from.</summary>
    public Expansion? Expansion { get; private init; }

    /// <summary>Reads a point that is taken to meet its rows.</summary>
    public static StretchSolution Read(StretchProgram program, double[] values, Lagrangian lagrangian)
    {
        var stretch = program.Stretch;
        IntervalPoint[] points = [.. Enumerable.Range(0, stretch.Count).Select(k => ReadInterval(program, values, k, lagrangian))];
        foreach (var (column, interval, reserve, unit) in program.Awards)
        {
            points[interval - stretch.First].ReserveMw?[reserve][unit] = values[column];
        }

        var solution = new StretchSolution(RelaxedStatus.Solved, lagrangian.Value)
        {
            Points = points,
            Duals = lagrangian.Tagged(),
            Expansion = lagrangian.Expansion,
        };
        return solution with { Objective = points.Sum(point => CostOf(program, point, values)) + solution.ChargeRows(program, values) };
    }

    private static IntervalPoint ReadInterval(StretchProgram program, double[] all, int k, Lagrangian lagrangian)
    {
        var (model, interval, curves) = (program.Stretch.Model, program.Stretch.First + k, program.Stretch.Curves[k]);
        var layout = model.LayoutAt(interval);
        var columns = program.FirstColumn(interval)..(program.FirstColumn(interval) + layout.Width);
        var values = all[columns];
        var (outputMw, isAllowed) = (new double[model.Problem.Units.Length], true);
        for (var column = 0; column < curves.Length; column++)
        {
            outputMw[layout.Units[column]] = values[column] = curves[column].Snap(values[column]);
            isAllowed &= curves[column].IsExact || curves[column].GapAround(values[column]) is null;
        }

        foreach (var (s, store) in model.Scenario.Stores.Index())
        {
            isAllowed &= !StorageRows.Wastes(store, values[layout.DischargeColumn(s)], values[layout.ChargeColumn(s)]);
        }

        return new IntervalPoint(interval, values, outputMw, curves, lagrangian.Tilts[k])
        {
            Prices = lagrangian.PricesOf(columns),
            IsAllowed = isAllowed,
            ReserveMw = model.Scenario.Reserves.Count > 0 ? [.. model.Scenario.Reserves.Select(_ => new double[outputMw.Length])] : null,
        };
    }

    private static double CostOf(StretchProgram program, IntervalPoint point, double[] values)
    {
        var (model, cost) = (program.Stretch.Model, 0.0);
        var (layout, first) = (model.LayoutAt(point.Interval), program.FirstColumn(point.Interval));
        foreach (var unit in program.Charges ? layout.Units : [])
        {
            cost += program.Stretch.Costs.CostPerHour(point.Interval, unit, point.OutputMw[unit])
                + Expansion.ChargeAt(model, unit, point.OutputMw[unit]).Cost;
        }

        for (var column = first + layout.FirstUnserved; column < first + layout.AtBuses.Length; column++)
        {
            cost += program.Program.Cost(column, values[column]);
        }

        return cost;
    }

    /// <summary>
    /// Lists the misses, and returns what they and the awards cost. Like the checker, it lets a miss within tolerance pass.
    /// </summary>
    private double ChargeRows(StretchProgram program, double[] values)
    {
        var cost = program.Awards.Sum(award => program.Program.Cost(award.Column, values[award.Column]))
            + program.Flows.Sum(flows => flows.ChargeOverloads(values, Misses));
        for (var r = 0; r < program.Tags.Count; r++)
        {
            ref readonly var row = ref program.Program.Rows[r];
            if (row.Limits is { IsHard: false, Penalty: > 0 }
                && row.Limits.Excess(program.Program.Activity(row, values)) is var excess && Math.Abs(excess) > Tolerances.FeasibilityMw)
            {
                Misses.Add(new TaggedValue(program.Tags[r], excess));
                cost += row.Limits.Penalty * Math.Abs(excess);
            }
        }

        return cost;
    }
}
