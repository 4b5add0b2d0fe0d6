using System.Numerics;
using Dispatch.Core.Grid;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Algebra;
using Dispatch.Core.Solvers.Numerics.Duals;

namespace Dispatch.Core.Solvers.General.Components.Lines;

/// <summary>One interval's flows, held against the limits that a goal has.</summary>
internal sealed class LimitScan
{
    private static readonly int[] Signs = [1, -1];

    private readonly DispatchModel model;
    private readonly Goal goal;
    private readonly GridTables tables;
    private readonly IntervalPoint point;
    private readonly Topology topology;

    public LimitScan(DispatchModel model, Goal goal, GridTables tables, IntervalPoint point)
    {
        this.model = model;
        this.goal = goal;
        this.tables = tables;
        this.point = point;
        topology = model.Grid.TopologyAt(point.Interval);
        FlowsMw = topology.FlowsMw(topology.Balanced(point.Layout.InjectionsMw(point.Values), model.Problem.BusDemandMw[point.Interval]));
    }

    /// <summary>[line].</summary>
    public double[] FlowsMw { get; }

    public bool IsHard(Family family) => double.IsPositiveInfinity(Penalty(family));

    public double Penalty(Family family) => goal.Penalty(family, point.Interval);

    /// <summary>The ratings and angle limits that are passed by more than so much. Of two hard ones on a line, only the tighter.</summary>
    public List<LineLimit> InIntactGrid(double thresholdMw)
    {
        List<LineLimit> found = [];
        var watchesRatings = Penalty(Family.Lines) > 0;
        var watchesAngles = Penalty(Family.Angles) > 0;
        var bothAreHard = IsHard(Family.Lines) && IsHard(Family.Angles);
        for (var line = 0; line < FlowsMw.Length; line++)
        {
            ref readonly var branch = ref model.Grid.Branches[line];
            var ratingMw = watchesRatings ? model.Problem.Scenario.LimitMw(point.Interval, line) : double.PositiveInfinity;
            foreach (var sign in topology.InService[line] ? Signs : [])
            {
                var angleMw = !watchesAngles ? double.PositiveInfinity : sign > 0 ? branch.AngleHighMw : -branch.AngleLowMw;
                if (sign * FlowsMw[line] - ratingMw > thresholdMw && !(bothAreHard && angleMw < ratingMw))
                {
                    found.Add(new LineLimit(new LineSide(line, sign, Family.Lines), ratingMw, []));
                }

                if (sign * FlowsMw[line] - angleMw > thresholdMw && !(bothAreHard && angleMw >= ratingMw))
                {
                    found.Add(new LineLimit(new LineSide(line, sign, Family.Angles), angleMw, []));
                }
            }
        }

        return found;
    }

    /// <summary>For each emergency limit that outages pass by more than so much, all those outages, or only the worst.</summary>
    public List<LineLimit> AfterOutages(double thresholdMw, bool keepsOnlyWorst)
    {
        if (model.Grid.Outages.Length == 0 || Penalty(Family.Contingencies) == 0)
        {
            return [];
        }

        var scenario = model.Problem.Scenario;
        double[] limitsMw =
            [.. topology.InService.Select((isLive, line) => isLive ? scenario.EmergencyLimitMw(point.Interval, line) : double.MaxValue)];
        Dictionary<LineSide, (List<Outage> Outages, double WorstMw)> bySide = [];
        var work = new double[limitsMw.Length];
        foreach (var outage in model.Grid.Outages)
        {
            model.Control.ThrowIfStopped();
            var factors = tables.OutageFactors(topology, outage, work) ?? [];
            for (var line = -1; (line = NextOverload(factors, outage, limitsMw, thresholdMw, line + 1)) >= 0;)
            {
                foreach (var sign in line == outage ? [] : Signs)
                {
                    var excessMw = sign * (FlowsMw[line] + factors[line] * FlowsMw[outage]) - limitsMw[line];
                    if (excessMw > thresholdMw)
                    {
                        Note(new LineSide(line, sign, Family.Contingencies), new Outage(outage, factors[line]), excessMw);
                    }
                }
            }
        }

        return [.. bySide.Select(entry => new LineLimit(entry.Key, limitsMw[entry.Key.Line], [.. entry.Value.Outages]))];

        void Note(LineSide side, Outage outage, double excessMw)
        {
            var (outages, worstMw) = bySide.TryGetValue(side, out var found) ? found : ([], double.NegativeInfinity);
            if (!keepsOnlyWorst || excessMw > worstMw)
            {
                outages.RemoveRange(0, keepsOnlyWorst ? outages.Count : 0);
                outages.Add(outage);
                bySide[side] = (outages, excessMw);
            }
        }
    }

    /// <summary>The limits that can have a multiplier at these flows, since they are met exactly or missed at their price.</summary>
    /// <param name="hasFlowColumns">Whether the intact grid's limits are the ranges of columns, and so need no rows.</param>
    public List<(LineLimit Limit, bool IsMissed)> Touched(bool hasFlowColumns)
    {
        var touchingMw = model.Problem.TouchingMw;
        var intact = hasFlowColumns ? [] : InIntactGrid(-touchingMw);
        var touched = intact.ConvertAll(limit => (limit, limit.ExcessMw(FlowsMw) > touchingMw));
        foreach (var limit in AfterOutages(-touchingMw, keepsOnlyWorst: false))
        {
            // The outages that leave the line's flow alone are all one limit, and if that is hard, one that the intact grid may have too.
            var isRated = limit.LimitMw == model.Problem.Scenario.LimitMw(point.Interval, limit.Side.Line);
            var byKind = limit.Outages.ToLookup(outage => (
                IsMissed: limit.ExcessMw(FlowsMw, outage) > touchingMw,
                Matters: Math.Abs(outage.Factor) > Tableau.LeastPivot));
            Add([.. byKind[(true, true)], .. byKind[(true, false)]], isMissed: true);
            Add(isRated && IsHard(Family.Lines) ? [] : [.. byKind[(false, false)]], isMissed: false);
            foreach (var outage in byKind[(false, true)])
            {
                Add([outage], isMissed: false);
            }

            void Add(Outage[] outages, bool isMissed)
            {
                if (outages.Length > 0)
                {
                    touched.Add((limit with { Outages = outages }, isMissed));
                }
            }
        }

        return touched;
    }

    public LineRow DenseRow(LineLimit limit)
    {
        model.Control.ThrowIfStopped();
        var factors = topology.ShiftFactors([.. limit.Flows]);
        if (model.UsesImbalance)
        {
            topology.SpreadSlack(factors, model.Problem.BusDemandMw[point.Interval]);
        }

        var coefficients = point.Layout.Coefficients(factors);
        foreach (ref var coefficient in coefficients.AsSpan())
        {
            coefficient = Math.Abs(coefficient) < Tolerance.ZeroCoefficient ? 0 : coefficient;
        }

        return Anchor(limit, coefficients, corrections: 0);
    }

    /// <summary>Makes the row exact at the present flows, so that errors in its coefficients count only for the move from here.</summary>
    public LineRow Anchor(LineLimit limit, double[] coefficients, int corrections) =>
        new(limit, coefficients, DenseKernels.Dot(coefficients, point.Values) - limit.ExcessMw(FlowsMw), corrections);

    /// <returns>The first line from the given one on whose limit the outage passes by more than so much, or −1.</returns>
    private int NextOverload(double[] factors, int outage, double[] limitsMw, double thresholdMw, int line)
    {
        var flowsMw = FlowsMw;
        var lostMw = flowsMw[outage];
        var threshold = Vector.Create(thresholdMw);
        while (line + Vector<double>.Count <= factors.Length
            && Vector.LessThanOrEqualAll(Vector.Abs(Wide(flowsMw, line) + lostMw * Wide(factors, line)) - Wide(limitsMw, line), threshold))
        {
            line += Vector<double>.Count;
        }

        for (; line < factors.Length; line++)
        {
            if (Math.Abs(flowsMw[line] + factors[line] * lostMw) - limitsMw[line] > thresholdMw)
            {
                return line;
            }
        }

        return -1;

        static Vector<double> Wide(double[] values, int from) => new(values, from);
    }
}
