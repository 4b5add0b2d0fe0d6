using System.Runtime.InteropServices;
using Dispatch.Core.Solvers.Convex.Smooth;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Quadratic;

namespace Dispatch.Core.Solvers.Convex.Stretches;

/// <summary>
/// A stretch as a quadratic program, in money per hour summed over its intervals, so that multipliers are prices per MWh.
/// This class has the injections, the balance, the lines and the ramps; storage, reserves and the curved rows add their own.
/// </summary>
internal sealed class StretchProgram
{
    private readonly DispatchModel model;
    private readonly int[] firstColumns;

    /// <param name="expansion">Null for a problem without losses, caps or exponential charges.</param>
    public StretchProgram(Stretch stretch, Expansion? expansion)
    {
        (Stretch, Expansion, model, firstColumns) = (stretch, expansion, stretch.Model, new int[stretch.Count]);
        var columnCount = Enumerable.Range(stretch.First, stretch.Count)
            .Sum(t => model.LayoutAt(t).Width + 2 * model.Scenario.Stores.Count);
        Program = new QuadraticProgram(columnCount, columnCount + stretch.Curves.Sum(curves => curves.Sum(curve => curve.Hull.Length - 1)));
        for (var t = stretch.First; t < stretch.End; t++)
        {
            model.Control.ThrowIfStopped();
            firstColumns[t - stretch.First] = Program.ColumnCount;
            AddUnits(t);
            StorageRows.AddPowerColumns(this, t);
            AddImbalances(t);
            CurvedRows.AddLosses(this, t);
            AddBalance(t);
            AddLines(t);
            AddRamps(t);
            ReserveRows.Add(this, t);
        }

        StorageRows.AddEnergy(this);
        CurvedRows.AddCaps(this);
    }

    public Stretch Stretch { get; }

    public Expansion? Expansion { get; }

    public QuadraticProgram Program { get; }

    /// <summary>[row].</summary>
    public List<RowTag> Tags { get; } = [];

    public List<(int Column, int Interval, int Reserve, int Unit)> Awards { get; } = [];

    /// <summary>Of the intervals whose grid is written out.</summary>
    public List<FlowColumns> Flows { get; } = [];

    public bool Restores => Expansion is { Restores: true };

    /// <summary>Whether the units' costs and charges count.</summary>
    public bool Charges => Stretch.Goal.CountsCosts && !Restores;

    /// <summary>Where the columns of the interval's layout begin.</summary>
    public int FirstColumn(int interval) => firstColumns[interval - Stretch.First];

    public int AddColumn(MwRange range, double price, Sharing sharing) =>
        Program.AddColumn(range.LowMw, [new Segment(range.WidthMw, Charges ? price : 0)], sharing);

    public void AddRow(RowTag tag, ReadOnlySpan<Term> terms, RowLimits limits)
    {
        Program.AddRow(terms, limits);
        Tags.Add(tag);
    }

    /// <summary>A row over the columns of its interval's layout.</summary>
    public void AddDenseRow(RowTag tag, double[] coefficients, RowLimits limits)
    {
        Program.AddDenseRow(FirstColumn(tag.Interval), coefficients, limits);
        Tags.Add(tag);
    }

    /// <summary>Zero where the family needs no rows.</summary>
    public double Penalty(Family family, int interval) =>
        Stretch.Goal.Penalty(family, interval) is var penalty && Restores && double.IsFinite(penalty) ? 0 : penalty;

    private void AddUnits(int t)
    {
        var (k, units) = (t - Stretch.First, model.LayoutAt(t).Units);
        List<Segment> tilted = [];
        for (var column = 0; column < units.Length; column++)
        {
            var curve = Stretch.Curves[k][column];
            if (Expansion is null)
            {
                Program.AddColumn(curve.Range.LowMw, curve.Hull);
                continue;
            }

            tilted.Clear();
            var (tilt, fromMw) = (Expansion.StepTilt(model, k, units[column], curve, Charges), curve.Range.LowMw);
            foreach (var (width, slope, quadratic) in Restores ? [new Segment(curve.Range.WidthMw, 0)] : curve.Hull)
            {
                tilted.Add(new Segment(width, slope + tilt.SlopeAt(fromMw), quadratic + tilt.Quadratic));
                fromMw += width;
            }

            Program.AddColumn(curve.Range.LowMw, CollectionsMarshal.AsSpan(tilted));
        }
    }

    private void AddImbalances(int t)
    {
        var (layout, demandMw, prices) = (model.LayoutAt(t), model.Problem.BusDemandMw[t], Stretch.Goal.Prices);
        foreach (var (bus, _) in layout.AtBuses.AsSpan(layout.FirstUnserved..layout.FirstSurplus))
        {
            AddColumn(new MwRange(0, demandMw[bus]), prices.UnservedPerMwh ?? 0, Sharing.Reluctant);
        }

        if (prices.SurplusPerMwh is not { } surplusPrice)
        {
            return;
        }

        // No bus can spill more than is put in anywhere. Twice that is a limit that never binds, and so never takes a multiplier.
        var mostMw = 1 + 2 * (Stretch.Domain[t].Sum(range => Math.Max(0, range.HighMw)) + demandMw.Sum(mw => Math.Max(0, -mw)))
            + CurvedRows.MostLossesMw(Stretch, t);
        var plantBuses = layout.AtBuses.Take(layout.FirstUnserved).Select(column => column.Bus).ToHashSet();
        foreach (var (bus, _) in layout.AtBuses.AsSpan(layout.FirstSurplus))
        {
            AddColumn(new MwRange(0, mostMw), surplusPrice, plantBuses.Contains(bus) ? Sharing.Reluctant : Sharing.LastResort);
        }
    }

    private void AddBalance(int t)
    {
        var (layout, topology, penalty) = (model.LayoutAt(t), model.Grid.TopologyAt(t), Penalty(Family.Balance, t));
        var demandMw = new double[topology.IslandCount];
        for (var bus = 0; bus < topology.IslandOf.Length; bus++)
        {
            demandMw[topology.IslandOf[bus]] += model.Problem.BusDemandMw[t][bus];
        }

        var columns = model.Problem.Losses is null ? layout.AtBuses : [.. layout.AtBuses, (layout.LossBus, -1)];
        if (demandMw is [var totalMw] && columns.Length > 0)
        {
            AddDenseRow(new RowTag(RowRole.Balance, t), Array.ConvertAll(columns, column => (double)column.Sign),
                RowLimits.Exactly(totalMw, penalty));
            return;
        }

        var terms = columns.Index()
            .ToLookup(column => topology.IslandOf[column.Item.Bus], column => new Term(FirstColumn(t) + column.Index, column.Item.Sign));
        for (var island = 0; island < demandMw.Length; island++)
        {
            AddRow(new RowTag(RowRole.Balance, t, island), [.. terms[island]], RowLimits.Exactly(demandMw[island], penalty));
        }
    }

    private void AddLines(int t)
    {
        var watchesLines = Penalty(Family.Angles, t) > 0;
        var flows = watchesLines && model.Rows.GridFormAt(t) == GridForm.Flows ? new FlowColumns(this, t) : null;
        if (flows is not null)
        {
            Flows.Add(flows);
        }

        foreach (var (limit, coefficients, roomMw, _) in model.Rows.LinesAt(t))
        {
            var (tag, penalty) = (new RowTag(RowRole.Line, t, Line: limit), Penalty(limit.Side.Family, t) * limit.Count);
            if (penalty > 0 && flows is null)
            {
                AddDenseRow(tag, coefficients, RowLimits.AtMost(roomMw, penalty));
            }
            else if (penalty > 0 && flows is not null && limit.Outages.Length > 0)
            {
                AddRow(tag, flows.TermsOf(limit), RowLimits.AtMost(limit.LimitMw, penalty));
            }
        }
    }

    private void AddRamps(int t)
    {
        var penalty = Penalty(Family.Ramps, t);
        if (penalty == 0 || (t == Stretch.First && t > 0))
        {
            return;
        }

        foreach (var i in model.Rows.RampsAt(t))
        {
            var (unit, tag) = (model.Problem.Units[i], new RowTag(RowRole.Ramp, t, i));
            var now = new Term(FirstColumn(t) + model.LayoutAt(t).ColumnOf(i), 1);
            if (t == 0 && unit.PreviousMw is { } previousMw)
            {
                AddRow(tag, [now], new RowLimits(previousMw - unit.FallMw, previousMw + unit.RiseMw, penalty));
            }
            else
            {
                AddRow(tag, [now, new Term(FirstColumn(t - 1) + model.LayoutAt(t - 1).ColumnOf(i), -1)],
                    new RowLimits(-unit.FallMw, unit.RiseMw, penalty));
            }
        }
    }
}
