using System.Numerics;
using Dispatch.Core.Grid;
using Dispatch.Core.Solvers.Quadratic.Algebra;

namespace Dispatch.Core.Solvers.Convex.Lines;

/// <summary>Holds one interval's flows against their limits, and adds rows for the worst that are broken.</summary>
internal sealed class LineScreen
{
    /// <summary>The excess at which a limit gets a row.</summary>
    private const double NoticedMw = 1e-8;

    /// <summary>The excess at which a hard row that the program met is taken to be off the true flow.</summary>
    private const double DriftedMw = 8e-7;

    /// <summary>Shift factors below this are rounding noise.</summary>
    private const double NoiseFactor = 1e-12;

    private const int MostCorrections = 20;
    private const int FirstBatch = 30;

    /// <summary>The multiplications on dense rows that take as long as one line adds to a program of flows, as measured.</summary>
    private const double DenseWorkPerLine = 4000;

    private readonly DispatchModel model;
    private readonly Goal goal;
    private readonly int interval;
    private readonly double[] values;
    private readonly double[] flowsMw;
    private readonly Topology topology;
    private readonly ILookup<LineSide, LineRow> rowsBySide;

    /// <param name="values">[column of the interval's layout].</param>
    public LineScreen(DispatchModel model, Goal goal, int interval, double[] values)
    {
        (this.model, this.goal, this.interval, this.values) = (model, goal, interval, values);
        topology = model.Grid.TopologyAt(interval);
        flowsMw = topology.FlowsMw(model.LayoutAt(interval).InjectionsMw(values));
        rowsBySide = model.Rows.LinesAt(interval).ToLookup(row => row.Limit.Side);
    }

    /// <summary>Whether a hard limit stays broken although it has a row.</summary>
    public bool IsStuck { get; private set; }

    /// <summary>Outages are looked at only once the intact grid is in order, since they cost far more to screen.</summary>
    /// <returns>Whether any row changed.</returns>
    public bool Screen() => (HasFlowColumns ? GiveUpDriftedFlows() : CorrectDrift() || AddWorst(BrokenInIntactGrid()))
        || (SplitMixedRows() | AddWorst(BrokenAfterOutages()));

    private bool HasFlowColumns => model.Rows.GridFormAt(interval) == GridForm.Flows;

    private double Penalty(Family family) => goal.Penalty(family, interval);

    private bool IsHard(Family family) => double.IsPositiveInfinity(Penalty(family));

    private bool GiveUpDriftedFlows()
    {
        var held = BrokenInIntactGrid().Concat(model.Rows.LinesAt(interval).Select(row => row.Limit));
        return held.Any(HasDrifted) && model.Rows.GiveUpFlows(interval, interval + 1);
    }

    private bool HasDrifted(LineLimit limit) => IsHard(limit.Side.Family) && limit.ExcessMw(flowsMw) > DriftedMw;

    private bool CorrectDrift()
    {
        var drifted = model.Rows.LinesAt(interval).Where(row => HasDrifted(row.Limit)).ToList();
        IsStuck = drifted.Exists(row => row.Corrections >= MostCorrections);
        foreach (var row in IsStuck ? [] : drifted)
        {
            model.Rows.RemoveLine(interval, row);
            model.Rows.AddLine(interval, Anchor(row.Limit, row.Coefficients, row.Corrections + 1));
        }

        return drifted.Count > 0 && !IsStuck;
    }

    private List<LineLimit> BrokenInIntactGrid()
    {
        List<LineLimit> broken = [];
        var (watchesLimits, watchesAngles) = (Penalty(Family.Lines) > 0, Penalty(Family.Angles) > 0);
        var bothAreHard = IsHard(Family.Lines) && IsHard(Family.Angles);
        for (var line = 0; line < flowsMw.Length; line++)
        {
            ref readonly var branch = ref model.Grid.Branches[line];
            var flowMw = flowsMw[line];
            var limitMw = watchesLimits ? model.Scenario.LimitMw(interval, line) : double.PositiveInfinity;
            var overMw = Math.Abs(flowMw) - limitMw;
            var outsideMw = watchesAngles ? Math.Max(flowMw - branch.AngleHighMw, branch.AngleLowMw - flowMw) : 0;
            if (overMw > NoticedMw && topology.InService[line] && !(bothAreHard && outsideMw > overMw))
            {
                broken.Add(new LineLimit(new LineSide(line, Math.Sign(flowMw), Family.Lines), limitMw, []));
            }

            if (outsideMw > NoticedMw && topology.InService[line] && !(bothAreHard && outsideMw <= overMw))
            {
                var (sign, angleMw) = flowMw > branch.AngleHighMw ? (1, branch.AngleHighMw) : (-1, -branch.AngleLowMw);
                broken.Add(new LineLimit(new LineSide(line, sign, Family.Angles), angleMw, []));
            }
        }

        broken.RemoveAll(limit => rowsBySide.Contains(limit.Side));
        return broken;
    }

    /// <summary>For each line, the worst outage if the limit is hard; all that break it and have no row yet if it is priced.</summary>
    private List<LineLimit> BrokenAfterOutages()
    {
        if (model.Grid.Outages.Length == 0 || Penalty(Family.Contingencies) == 0)
        {
            return [];
        }

        double[] limitsMw =
            [.. topology.InService.Select((isLive, line) => isLive ? model.Scenario.EmergencyLimitMw(interval, line) : double.MaxValue)];
        var (isHard, bySide) = (IsHard(Family.Contingencies), new Dictionary<LineSide, (List<Outage> Outages, double WorstMw)>());
        foreach (var outage in model.Grid.Outages)
        {
            model.Control.ThrowIfStopped();
            var factors = model.Outages.FactorsOf(topology, outage) ?? [];
            for (var line = NextOverload(factors, outage, limitsMw, 0); line >= 0; line = NextOverload(factors, outage, limitsMw, line + 1))
            {
                var afterMw = flowsMw[line] + factors[line] * flowsMw[outage];
                var side = new LineSide(line, Math.Sign(afterMw), Family.Contingencies);
                var (outages, worstMw) = bySide.TryGetValue(side, out var found) ? found : ([], 0);
                if (!isHard || Math.Abs(afterMw) > worstMw)
                {
                    outages.RemoveRange(0, isHard ? outages.Count : 0);
                    outages.Add(new Outage(outage, factors[line]));
                    bySide[side] = (outages, Math.Abs(afterMw));
                }
            }
        }

        return [.. bySide.Select(entry => new LineLimit(entry.Key, limitsMw[entry.Key.Line], Unwatched(entry.Key, entry.Value.Outages)))
            .Where(limit => limit.Outages.Length > 0)];
    }

    private Outage[] Unwatched(LineSide side, List<Outage> outages)
    {
        // A hard limit needs a row to itself, since a mean can hold while one of its terms does not.
        var rows = rowsBySide[side].Where(row => row.Limit.Count == 1 || !IsHard(side.Family));
        return [.. outages.ExceptBy(rows.SelectMany(row => row.Limit.Outages).Select(outage => outage.Line), outage => outage.Line)];
    }

    /// <returns>The first line from the given one on that the outage overloads, or −1.</returns>
    private int NextOverload(double[] factors, int outage, double[] limitsMw, int line)
    {
        var (lostMw, noticed) = (flowsMw[outage], Vector.Create(NoticedMw));
        while (line + Vector<double>.Count <= factors.Length && Vector.LessThanOrEqualAll(
            Vector.Abs(Wide(flowsMw, line) + lostMw * Wide(factors, line)) - Wide(limitsMw, line), noticed))
        {
            line += Vector<double>.Count;
        }

        for (; line < factors.Length; line++)
        {
            if (Math.Abs(flowsMw[line] + factors[line] * lostMw) - limitsMw[line] > NoticedMw)
            {
                return line;
            }
        }

        return -1;

        static Vector<double> Wide(double[] values, int from) => new(values, from);
    }

    /// <summary>Splits each row whose outages lie on both sides of the limit, and which therefore charges too little.</summary>
    private bool SplitMixedRows()
    {
        var splitAny = false;
        foreach (var row in model.Rows.LinesAt(interval).Where(row => row.Limit.Count > 1 && Penalty(Family.Contingencies) > 0).ToList())
        {
            var limit = row.Limit;
            var excessMw = Array.ConvertAll(limit.Outages, outage => limit.ExcessMw(flowsMw, outage));
            if (excessMw.Max() > 10 * NoticedMw && excessMw.Min() < -10 * NoticedMw)
            {
                model.Rows.RemoveLine(interval, row);
                Add(limit with { Outages = [.. limit.Outages.Where((_, k) => excessMw[k] > 0)] });
                Add(limit with { Outages = [.. limit.Outages.Where((_, k) => excessMw[k] <= 0)] });
                splitAny = true;
            }
        }

        return splitAny;
    }

    /// <summary>Relieving the worst overloads cures most of the others, so a round at most doubles the dense rows.</summary>
    private bool AddWorst(List<LineLimit> broken)
    {
        var rowCount = model.Rows.LinesAt(interval).Count;
        if (broken.Count > 0 && AreFlowColumnsFaster(rowCount + broken.Count))
        {
            model.Rows.WriteOutGrid(interval);
        }

        var chosen = HasFlowColumns
            ? broken.Where(limit => limit.Outages.Length > 0)
            : broken.OrderByDescending(limit => limit.ExcessMw(flowsMw) / (1 + Math.Abs(limit.LimitMw)))
                .Take(Math.Max(FirstBatch, rowCount));
        foreach (var limit in chosen)
        {
            Add(limit);
        }

        return broken.Count > 0;
    }

    /// <summary>
    /// A first batch of rows cures most overloads, so it is always tried. Losses, drawn at every bus, are dense in any form.
    /// </summary>
    private bool AreFlowColumnsFaster(double rowCount) =>
        model.Rows.GridFormAt(interval) == GridForm.ShiftFactors
        && model.Problem.Losses is null
        && rowsBySide.Count > 0
        && rowCount * rowCount * (rowCount / 3 + model.LayoutAt(interval).FirstUnserved) > DenseWorkPerLine * flowsMw.Length;

    private void Add(LineLimit limit)
    {
        if (HasFlowColumns)
        {
            model.Rows.AddLine(interval, new LineRow(limit, [], limit.LimitMw, Corrections: 0));
            return;
        }

        model.Control.ThrowIfStopped();
        var coefficients = model.LayoutAt(interval).Coefficients(topology.ShiftFactors([.. limit.Flows]));
        foreach (ref var coefficient in coefficients.AsSpan())
        {
            coefficient = Math.Abs(coefficient) < NoiseFactor ? 0 : coefficient;
        }

        model.Rows.AddLine(interval, Anchor(limit, coefficients, corrections: 0));
    }

    /// <summary>Makes the row exact at the present flows, so that errors in its coefficients count only for the move from here.</summary>
    private LineRow Anchor(LineLimit limit, double[] coefficients, int corrections) =>
        new(limit, coefficients, DenseKernels.Dot(coefficients, values) - limit.ExcessMw(flowsMw), corrections);
}
