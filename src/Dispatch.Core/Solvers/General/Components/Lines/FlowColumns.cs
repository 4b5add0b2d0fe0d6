using System.Runtime.InteropServices;
using Dispatch.Core.Grid;
using Dispatch.Core.Solvers.General.Curves;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Algebra;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Components.Lines;

/// <summary>
/// One interval's grid written out: a column for each line's flow, within its limits, and Kirchhoff's laws as rows. It is far
/// larger than a few rows of shift factors, but it is sparse, and takes no longer however many lines bind.
/// </summary>
internal sealed class FlowColumns
{
    private static readonly int[] Signs = [1, -1];

    /// <summary>Marks the rows of the current law, whose multipliers are the buses' congestion.</summary>
    private static readonly object CurrentLaw = new();

    private readonly Component owner;
    private readonly GridTables tables;
    private readonly WindowProgram program;
    private readonly DispatchModel model;
    private readonly Topology topology;
    private readonly int interval;
    private readonly int firstColumn;
    private readonly double ratingPenalty;
    private readonly double anglePenalty;

    /// <summary>Of whichever limits are priced. Angle limits are so only in a diagnosis, and ratings then do not apply.</summary>
    private readonly double penalty;

    public FlowColumns(Component owner, GridTables tables, WindowProgram program, int interval)
    {
        this.owner = owner;
        this.tables = tables;
        this.program = program;
        this.interval = interval;
        model = program.Window.Model;
        topology = model.Grid.TopologyAt(interval);
        firstColumn = program.FirstOtherColumnOf(owner, interval);
        ratingPenalty = program.Penalty(Family.Lines, interval);
        anglePenalty = program.Penalty(Family.Angles, interval);
        penalty = double.IsFinite(anglePenalty) ? anglePenalty : double.IsFinite(ratingPenalty) ? ratingPenalty : 0;
    }

    public void AddToProgram()
    {
        program.FirstFlowAt(interval) = firstColumn;
        AddColumns();
        program.MarkSelfValued(firstColumn);
        program.IsMeshed = true;
        AddCurrentLaw();
        AddVoltageLaw();
    }

    /// <summary>The limited flow over these columns.</summary>
    public Term[] TermsOf(LineLimit limit) => [.. limit.Flows.Select(part => new Term(firstColumn + part.Line, part.Weight))];

    /// <summary>
    /// Turns each flow's price into multipliers of its true limits, and moves the rest to the injections that cause the flow.
    /// So a bound rests neither on the stand-in for a missing limit nor on how well the laws' multipliers were found.
    /// </summary>
    public void MovePrices(Lagrangian lagrangian)
    {
        var baseFlowsMw = tables.BaseFlowsMw(interval);
        var moved = new (int Line, double Weight)[baseFlowsMw.Length];
        for (var line = 0; line < moved.Length; line++)
        {
            if (CurveOf(lagrangian.Linearisation, line) is { } curve)
            {
                AddCurvedTerm(lagrangian, line, curve);
                continue;
            }

            var price = lagrangian.Prices[firstColumn + line];
            var sign = price > 0 ? 1 : -1;
            var rest = Math.Abs(price);
            if (rest > Tolerance.SamePrice)
            {
                var (priced, hard) = LimitsOn(line, sign);
                var unchargedMw = UnchargedMw(lagrangian, line, sign, priced);
                rest -= Charge(lagrangian, line, sign, priced, unchargedMw, lagrangian.IsRefutation ? 0 : Math.Min(rest, penalty));
                rest -= Charge(lagrangian, line, sign, hard, lagrangian.IsRefutation ? Tolerance.NearMiss : 0, rest);
            }

            moved[line] = (line, sign * rest);
            lagrangian.Add(-sign * rest * baseFlowsMw[line]);
        }

        var byColumn = model.LayoutAt(interval).Coefficients(topology.ShiftFactors(moved));
        DenseKernels.AddScaled(lagrangian.Prices.AsSpan(program.FirstColumn(interval), byColumn.Length), 1, byColumn);
    }

    /// <summary>Lists the flows beyond a priced limit, and returns what they cost.</summary>
    public double ChargeOverloads(ReadOnlySpan<double> flowsMw, List<TaggedValue> misses)
    {
        var cost = 0.0;
        for (var line = 0; line < flowsMw.Length && penalty > 0; line++)
        {
            foreach (var sign in topology.InService[line] ? Signs : [])
            {
                var priced = LimitsOn(line, sign).Priced;
                if (sign * flowsMw[line] - priced.Mw is > Tolerance.AtLimit and var excessMw)
                {
                    misses.Add(Tagged(line, sign, priced, excessMw));
                    cost += penalty * excessMw;
                }
            }
        }

        return cost;
    }

    /// <summary>A bus's congestion is the multiplier of its current law, and a line's shadow price is the price of its flow.</summary>
    public void Quote(PriceSheet sheet)
    {
        var quotes = sheet.BusesAt(interval);
        foreach (var (row, tag) in program.RowsOf(owner, interval).Where(row => row.Tag.Detail == CurrentLaw))
        {
            quotes[tag.Index].Price = sheet.Duals.Sum.Of(quotes[tag.Index].Price, sheet.Duals.Multiplier(row));
        }

        foreach (var (line, flowMw) in sheet.Point.At(interval).OtherValuesOf(owner).ToArray().Index())
        {
            int[] sides = topology.InService[line] ? SidesAtLimit(line, flowMw) : [];

            // A limit of zero binds on whichever side has a price, so there neither side's can be made least.
            foreach (var sign in sides)
            {
                var shadowPrice = sheet.Duals.ColumnPrice(firstColumn + line).Times(sign);
                sheet.AddShadowPrice(shadowPrice, price => sheet.Tables.Lines[interval][line] += price, sides.Length == 1 ? 1 : 0);
            }
        }
    }

    private FlowCurve? CurveOf(Linearisation? linearisation, int line) =>
        linearisation is null ? null : model.CurvedInFlows?.CurveOf(program.Window, linearisation, interval, line);

    /// <summary>A near miss of a priced limit, which moves the limit.</summary>
    private double UnchargedMw(Lagrangian lagrangian, int line, int sign, Limit priced) =>
        sign * lagrangian.Values?[firstColumn + line] - priced.Mw is { } excessMw && NearMisses.IsUncharged(excessMw, Tolerance.NearMiss)
            ? excessMw
            : 0;

    /// <summary>A curved flow has a true range, so its term is the least of curve(f) + penalty(f) − price·f over that.</summary>
    private void AddCurvedTerm(Lagrangian lagrangian, int line, FlowCurve curve)
    {
        var (below, above) = (LimitsOn(line, -1), LimitsOn(line, 1));
        var forgivenMw = lagrangian.IsRefutation ? Tolerance.NearMiss : 0;
        var lowMw = Math.Max(curve.Range.LowMw, -below.Hard.Mw - forgivenMw);
        var range = new MwRange(lowMw, Math.Max(lowMw, Math.Min(curve.Range.HighMw, above.Hard.Mw + forgivenMw)));
        var free = new MwRange(
            -below.Priced.Mw - UnchargedMw(lagrangian, line, -1, below.Priced),
            above.Priced.Mw + UnchargedMw(lagrangian, line, 1, above.Priced));
        var price = lagrangian.Prices[firstColumn + line];
        var slope = lagrangian.IsRefutation ? 0 : penalty;
        var atMw = range.Clamp(curve.CentreMw);
        var (least, leastAtMw) = (TermAt(atMw), atMw);

        // Between these edges the term is one parabola, which is least at an end or at its vertex.
        ReadOnlySpan<double> edgesMw = [range.LowMw, range.Clamp(free.LowMw), range.Clamp(free.HighMw), range.HighMw];
        for (var part = 0; part < 3; part++)
        {
            var parabola = new Parabola(curve.CentreMw, 0, (part - 1) * slope, curve.Quadratic);
            var flowMw = new Arc(edgesMw[part], edgesMw[part + 1], parabola).CheapestAt(price);
            (least, leastAtMw) = TermAt(flowMw) < least ? (TermAt(flowMw), flowMw) : (least, leastAtMw);
        }

        lagrangian.Add(least);
        if (curve.Quadratic < 0)
        {
            lagrangian.Gaps.Add(new ConcaveGap(interval, curve.Setpoint, range, atMw, leastAtMw, TermAt(atMw) - least));
        }

        var sign = price > 0 ? 1 : -1;
        if (Math.Abs(price) > Tolerance.SamePrice && IsAtLimit(line, sign, leastAtMw))
        {
            var (priced, hard) = sign > 0 ? above : below;
            lagrangian.Binding.Add(Tagged(line, sign, priced.Mw < hard.Mw ? priced : hard, -Math.Abs(price)));
        }

        double TermAt(double flowMw) => curve.Quadratic * (flowMw - curve.CentreMw) * (flowMw - curve.CentreMw) - price * flowMw
            + slope * Math.Max(0, -free.DepthOf(flowMw));
    }

    private int[] SidesAtLimit(int line, double flowMw) => Array.FindAll(Signs, sign => IsAtLimit(line, sign, flowMw));

    private bool IsAtLimit(int line, int sign, double flowMw) =>
        LimitsOn(line, sign) is var (priced, hard) && sign * flowMw >= Math.Min(priced.Mw, hard.Mw) - model.Problem.TouchingMw;

    /// <returns>The multiplier that the limit took.</returns>
    private double Charge(Lagrangian lagrangian, int line, int sign, Limit limit, double forgivenMw, double multiplier)
    {
        if (!double.IsFinite(limit.Mw) || multiplier <= Tolerance.SamePrice)
        {
            return 0;
        }

        lagrangian.Binding.Add(Tagged(line, sign, limit, -multiplier));
        lagrangian.Add(-multiplier * (limit.Mw + forgivenMw));
        return multiplier;
    }

    private TaggedValue Tagged(int line, int sign, Limit limit, double value) =>
        new(new RowTag(owner, interval, line, new LineLimit(new LineSide(line, sign, limit.Family), limit.Mw, [])), value);

    /// <summary>The limits on Sign·flow: the tighter of the hard ones, and a priced one if it is tighter still.</summary>
    private (Limit Priced, Limit Hard) LimitsOn(int line, int sign)
    {
        ref readonly var branch = ref model.Grid.Branches[line];
        var rating = ratingPenalty > 0 ? new Limit(Family.Lines, model.Problem.Scenario.LimitMw(interval, line)) : Limit.None;
        var angle = new Limit(Family.Angles, sign > 0 ? branch.AngleHighMw : -branch.AngleLowMw);
        var (priced, hard) = double.IsFinite(anglePenalty) ? (angle, Limit.None)
            : angle.Mw <= rating.Mw ? (Limit.None, angle)
            : double.IsFinite(ratingPenalty) ? (rating, angle)
            : (Limit.None, rating);
        return (priced, hard with { Mw = hard.Mw + model.Problem.MarginMw });
    }

    private void AddColumns()
    {
        var movableMw = program.MovableMw(interval) + model.Problem.BusDemandMw[interval].Sum(Math.Abs);
        foreach (var (line, baseFlowMw) in tables.BaseFlowsMw(interval).Index())
        {
            var below = LimitsOn(line, -1);
            var above = LimitsOn(line, 1);
            var curve = CurveOf(program.Linearisation, line);
            var standInMw = 1 + Math.Abs(baseFlowMw) + movableMw;
            var range = (curve?.Range ?? new MwRange(-standInMw, standInMw)).Intersect(new MwRange(-below.Hard.Mw, above.Hard.Mw));
            var lowMw = topology.InService[line] ? range.LowMw : 0;
            var highMw = topology.InService[line] ? Math.Max(lowMw, range.HighMw) : 0;
            var freeFromMw = Math.Clamp(-below.Priced.Mw, lowMw, highMw);
            var freeToMw = Math.Clamp(above.Priced.Mw, lowMw, highMw);
            var step = StepTerm(curve, range);
            ReadOnlySpan<Segment> segments =
            [
                new(freeFromMw - lowMw, step.SlopeAt(lowMw) - penalty, step.Quadratic),
                new(freeToMw - freeFromMw, step.SlopeAt(freeFromMw), step.Quadratic),
                new(highMw - freeToMw, step.SlopeAt(freeToMw) + penalty, step.Quadratic),
            ];
            ReadOnlySpan<Segment> unpriced = [new(highMw - lowMw, step.SlopeAt(lowMw), step.Quadratic)];
            program.Program.AddColumn(lowMw, penalty > 0 ? segments : unpriced, Sharing.None);
            if (curve is not null && range.WidthMw < 0)
            {
                // The limits contradict each other, which a column's range cannot say.
                program.AddSystemRow(default, [new Term(firstColumn + line, 1)], RowLimits.AtMost(range.HighMw));
            }
        }
    }

    /// <summary>The convex part of a flow's curve, and the damping.</summary>
    private Parabola StepTerm(FlowCurve? curve, MwRange range) => curve is { CentreMw: var centreMw, Quadratic: var quadratic }
        ? new Parabola(centreMw, 0, 0, Math.Max(0, quadratic) + (program.Linearisation?.DampingOn(range) ?? 0))
        : default;

    /// <summary>At every bus but the references, for which the islands' balances stand.</summary>
    private void AddCurrentLaw()
    {
        var injections = model.LayoutAt(interval).TermsByGroup(topology.IslandOf.Length, bus => bus, program.FirstColumn(interval));
        List<Term> terms = [];
        for (var bus = 0; bus < injections.Length; bus++)
        {
            if (topology.IsReference(bus))
            {
                continue;
            }

            terms.Clear();
            terms.AddRange(injections[bus]);
            foreach (var line in topology.LinesAt[bus])
            {
                terms.Add(new Term(firstColumn + line, model.Grid.Branches[line].From == bus ? -1 : 1));
            }

            var demand = RowLimits.Exactly(model.Problem.BusDemandMw[interval][bus]);
            program.AddSystemRow(new RowTag(owner, interval, bus, CurrentLaw), CollectionsMarshal.AsSpan(terms), demand);
        }
    }

    /// <summary>The angle differences around a loop add up to zero. Each row is in MW on the loop's line of greatest reactance.</summary>
    private void AddVoltageLaw()
    {
        var branches = model.Grid.Branches;
        List<Term> terms = [];
        foreach (var loop in tables.LoopsOf(topology))
        {
            var (mwPerRadian, shiftRadians) = (double.PositiveInfinity, 0.0);
            foreach (var step in loop)
            {
                mwPerRadian = Math.Min(mwPerRadian, Math.Abs(branches[step.Line].MwPerRadian));
                shiftRadians += step.Sign * branches[step.Line].ShiftRadians;
            }

            terms.Clear();
            foreach (var step in loop)
            {
                terms.Add(new Term(firstColumn + step.Line, step.Sign * mwPerRadian / branches[step.Line].MwPerRadian));
            }

            program.AddSystemRow(default, CollectionsMarshal.AsSpan(terms), RowLimits.Exactly(-mwPerRadian * shiftRadians));
        }
    }

    private readonly record struct Limit(Family Family, double Mw)
    {
        public static Limit None => new(Family.Lines, double.PositiveInfinity);
    }
}
