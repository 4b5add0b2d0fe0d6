using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.General.Components.Lines;

/// <summary>Holds each interval's flows against their limits, and adds rows for the worst that are broken.</summary>
internal sealed class LineSeparator(DispatchModel model, Goal goal, GridTables tables, LineRowPool pool) : ISeparator
{
    /// <summary>A hard row that is passed by more than it forgives, though the program met it, is off the true flow.</summary>
    private const double DriftedMw = Tolerance.NearMiss + Tolerance.Violation;

    private const int MostCorrections = 20;
    private const int FirstBatch = 30;

    /// <summary>The multiplications on dense rows that take as long as one line adds to a program of flows, as measured.</summary>
    private const double DenseWorkPerLine = 4000;

    public Separation Separate(RelaxedPoint point, IReadOnlyList<IntervalPoint> changed) =>
        Stretches.Map(model, changed, _ => 1, stretch => stretch.Select(Separate).DefaultIfEmpty().Max()).Max();

    private static bool HasDrifted(LimitScan scan, LineLimit limit) =>
        scan.IsHard(limit.Side.Family) && limit.ExcessMw(scan.FlowsMw) > DriftedMw;

    /// <summary>Outages are looked at only once the intact grid is in order, since they cost far more to screen.</summary>
    private Separation Separate(IntervalPoint point)
    {
        var t = point.Interval;
        var scan = new LimitScan(model, goal, tables, point);
        var bySide = pool.RowsAt(t).ToLookup(row => row.Limit.Side, row => row.Limit);
        var drifted = pool.RowsAt(t).Where(row => HasDrifted(scan, row.Limit)).ToList();
        var broken = scan.InIntactGrid(Tolerance.Violation).FindAll(limit => !bySide.Contains(limit.Side));
        if (pool.FormAt(t) == GridForm.Flows)
        {
            if (drifted.Count > 0 || broken.Exists(limit => HasDrifted(scan, limit)))
            {
                return pool.GiveUpFlows(t, t + 1) ? Separation.RowsAdded : Separation.Stuck;
            }
        }
        else if (drifted.Count > 0)
        {
            return CorrectDrift(scan, t, drifted);
        }
        else if (AddWorst(scan, point, broken))
        {
            return Separation.RowsAdded;
        }

        // For each line, the worst outage if the limit is hard; all that break it and have no row yet if it is priced.
        var isHard = scan.IsHard(Family.Contingencies);
        var unwatched = scan.AfterOutages(Tolerance.Violation, keepsOnlyWorst: isHard)
            .Select(limit => limit with { Outages = Unwatched(limit, bySide[limit.Side], isHard) })
            .Where(limit => limit.Outages.Length > 0);
        return SplitMixedRows(scan, t) | AddWorst(scan, point, [.. unwatched]) ? Separation.RowsAdded : Separation.Satisfied;
    }

    /// <summary>A hard limit needs a row to itself, since a mean can hold while one of its terms does not.</summary>
    private static Outage[] Unwatched(LineLimit limit, IEnumerable<LineLimit> rows, bool isHard)
    {
        var watched = rows.Where(row => row.Count == 1 || !isHard).SelectMany(row => row.Outages, (_, outage) => outage.Line);
        return [.. limit.Outages.ExceptBy(watched, outage => outage.Line)];
    }

    private Separation CorrectDrift(LimitScan scan, int t, List<LineRow> drifted)
    {
        if (drifted.Exists(row => row.Corrections >= MostCorrections))
        {
            return Separation.Stuck;
        }

        foreach (var row in drifted)
        {
            pool.Remove(t, row);
            pool.Add(t, scan.Anchor(row.Limit, row.Coefficients, row.Corrections + 1));
        }

        return Separation.RowsAdded;
    }

    /// <summary>Splits each row whose outages lie on both sides of the limit, and which therefore charges too little.</summary>
    private bool SplitMixedRows(LimitScan scan, int t)
    {
        var splitAny = false;
        foreach (var row in pool.RowsAt(t).Where(row => row.Limit.Count > 1 && scan.Penalty(Family.Contingencies) > 0).ToList())
        {
            var limit = row.Limit;
            var excessMw = Array.ConvertAll(limit.Outages, outage => limit.ExcessMw(scan.FlowsMw, outage));
            if (excessMw.Max() > 10 * Tolerance.Violation && excessMw.Min() < -10 * Tolerance.Violation)
            {
                pool.Remove(t, row);
                Add(scan, t, limit with { Outages = [.. limit.Outages.Where((_, k) => excessMw[k] > 0)] });
                Add(scan, t, limit with { Outages = [.. limit.Outages.Where((_, k) => excessMw[k] <= 0)] });
                splitAny = true;
            }
        }

        return splitAny;
    }

    /// <summary>Relieving the worst overloads cures most of the others, so a round at most doubles the dense rows.</summary>
    private bool AddWorst(LimitScan scan, IntervalPoint point, List<LineLimit> broken)
    {
        var t = point.Interval;
        var rowCount = pool.RowsAt(t).Count;
        if (broken.Count > 0 && rowCount > 0 && AreFlowColumnsFaster(point.Layout, rowCount + broken.Count))
        {
            pool.WriteOutGrid(t);
        }

        var chosen = pool.FormAt(t) == GridForm.Flows
            ? broken.Where(limit => limit.Outages.Length > 0)
            : broken.OrderByDescending(limit => limit.ExcessMw(scan.FlowsMw) / (1 + Math.Abs(limit.LimitMw)))
                .Take(Math.Max(FirstBatch, rowCount));
        foreach (var limit in chosen)
        {
            Add(scan, t, limit);
        }

        return broken.Count > 0;
    }

    /// <summary>A first batch of rows cures most overloads, so it is always tried. A column on many buses is dense in any form.</summary>
    private bool AreFlowColumnsFaster(IntervalLayout layout, double rowCount) =>
        pool.FormAt(layout.Interval) == GridForm.ShiftFactors && layout.MostBusesOfColumn <= 2
        && rowCount * rowCount * (rowCount / 3 + layout.Units.Length) > DenseWorkPerLine * model.Grid.Branches.Length;

    private void Add(LimitScan scan, int t, LineLimit limit) =>
        pool.Add(t, pool.FormAt(t) == GridForm.Flows ? LineRow.OnFlows(limit) : scan.DenseRow(limit));
}
