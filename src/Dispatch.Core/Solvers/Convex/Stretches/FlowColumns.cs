using System.Runtime.InteropServices;
using Dispatch.Core.Grid;
using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Convex.Lines;
using Dispatch.Core.Solvers.Quadratic;
using Dispatch.Core.Solvers.Quadratic.Algebra;

namespace Dispatch.Core.Solvers.Convex.Stretches;

/// <summary>
/// One interval's grid written out: a column for each line's flow, within its limits, and Kirchhoff's laws as rows. It is far
/// larger than a few rows of shift factors, but it is sparse, and takes no longer however many lines bind.
/// </summary>
internal sealed class FlowColumns
{
    /// <summary>In money per MWh. A flow's price below this is rounding noise.</summary>
    private const double NoisePrice = 1e-9;

    private static readonly int[] Signs = [1, -1];

    private readonly StretchProgram program;
    private readonly DispatchModel model;
    private readonly Topology topology;
    private readonly int interval;
    private readonly int firstColumn;
    private readonly double ratingPenalty;
    private readonly double anglePenalty;

    /// <summary>Of whichever limits are priced. Angle limits are so only in a diagnosis, and ratings then do not apply.</summary>
    private readonly double penalty;

    /// <summary>[line]: the flows when only demand is there, and each reference bus supplies it.</summary>
    private readonly double[] baseFlowsMw;

    public FlowColumns(StretchProgram program, int interval)
    {
        (this.program, this.interval, model, firstColumn) = (program, interval, program.Stretch.Model, program.Program.ColumnCount);
        (ratingPenalty, anglePenalty) = (program.Penalty(Family.Lines, interval), program.Penalty(Family.Angles, interval));
        penalty = double.IsFinite(anglePenalty) ? anglePenalty : double.IsFinite(ratingPenalty) ? ratingPenalty : 0;
        topology = model.Grid.TopologyAt(interval);
        baseFlowsMw = topology.FlowsMw(Array.ConvertAll(model.Problem.BusDemandMw[interval], demandMw => -demandMw));
        AddColumns();
        AddCurrentLaw();
        AddVoltageLaw();
    }

    /// <summary>The limited flow over these columns.</summary>
    public Term[] TermsOf(LineLimit limit) => [.. limit.Flows.Select(part => new Term(firstColumn + part.Line, part.Weight))];

    /// <summary>
    /// Turns each flow's price into multipliers of its true limits, and moves the rest to the injections that cause the flow.
    /// So a bound rests neither on the stand-in for a missing limit nor on how well the laws' multipliers were found.
    /// </summary>
    /// <param name="prices">[column of the program]. The flows' become zero.</param>
    /// <param name="multipliers">Gets those of the limits.</param>
    /// <returns>The flows' term of the Lagrangian.</returns>
    public double SettlePrices(double[] prices, bool countsPenalties, List<TaggedValue> multipliers)
    {
        List<(int Line, double Weight)> moved = [];
        var term = 0.0;
        for (var line = 0; line < baseFlowsMw.Length; line++)
        {
            var (sign, rest) = (prices[firstColumn + line] > 0 ? 1 : -1, Math.Abs(prices[firstColumn + line]));
            if (rest > NoisePrice)
            {
                var (priced, hard) = LimitsOn(line, sign);
                Charge(priced, countsPenalties ? Math.Min(rest, penalty) : 0);
                Charge(hard, rest);
            }

            moved.Add((line, sign * rest));
            term -= sign * rest * baseFlowsMw[line];
            prices[firstColumn + line] = 0;

            void Charge(Limit limit, double multiplier)
            {
                if (double.IsFinite(limit.Mw) && multiplier > NoisePrice)
                {
                    multipliers.Add(Tagged(line, sign, limit, -multiplier));
                    (term, rest) = (term - multiplier * limit.Mw, rest - multiplier);
                }
            }
        }

        var byColumn = model.LayoutAt(interval).Coefficients(topology.ShiftFactors(CollectionsMarshal.AsSpan(moved)));
        DenseKernels.AddScaled(prices.AsSpan(program.FirstColumn(interval), byColumn.Length), 1, byColumn);
        return term;
    }

    /// <summary>Lists the flows beyond a priced limit, and returns what they cost.</summary>
    public double ChargeOverloads(double[] values, List<TaggedValue> misses)
    {
        var cost = 0.0;
        for (var line = 0; line < baseFlowsMw.Length && penalty > 0; line++)
        {
            foreach (var sign in topology.InService[line] ? Signs : [])
            {
                var priced = LimitsOn(line, sign).Priced;
                if (sign * values[firstColumn + line] - priced.Mw is > Tolerances.FeasibilityMw and var excessMw)
                {
                    misses.Add(Tagged(line, sign, priced, excessMw));
                    cost += penalty * excessMw;
                }
            }
        }

        return cost;
    }

    private TaggedValue Tagged(int line, int sign, Limit limit, double value) =>
        new(new RowTag(RowRole.Line, interval, Line: new LineLimit(new LineSide(line, sign, limit.Family), limit.Mw, [])), value);

    /// <summary>The limits on Sign·flow: the tighter of the hard ones, and a priced one if it is tighter still.</summary>
    private (Limit Priced, Limit Hard) LimitsOn(int line, int sign)
    {
        ref readonly var branch = ref model.Grid.Branches[line];
        var rating = ratingPenalty > 0 ? new Limit(Family.Lines, model.Scenario.LimitMw(interval, line)) : Limit.None;
        var angle = new Limit(Family.Angles, sign > 0 ? branch.AngleHighMw : -branch.AngleLowMw);
        return double.IsFinite(anglePenalty) ? (angle, Limit.None)
            : angle.Mw <= rating.Mw ? (Limit.None, angle)
            : double.IsFinite(ratingPenalty) ? (rating, angle)
            : (Limit.None, rating);
    }

    private void AddColumns()
    {
        var movableMw = program.Stretch.Domain[interval].Sum(range => Math.Max(-range.LowMw, range.HighMw))
            + model.Problem.BusDemandMw[interval].Sum(Math.Abs);
        for (var line = 0; line < baseFlowsMw.Length; line++)
        {
            var (below, above, standInMw) = (LimitsOn(line, -1), LimitsOn(line, 1), 1 + Math.Abs(baseFlowsMw[line]) + movableMw);
            var lowMw = -Math.Min(below.Hard.Mw, standInMw);
            var highMw = topology.InService[line] ? Math.Max(lowMw, Math.Min(above.Hard.Mw, standInMw)) : lowMw;
            var (freeFromMw, freeToMw) = (Math.Clamp(-below.Priced.Mw, lowMw, highMw), Math.Clamp(above.Priced.Mw, lowMw, highMw));
            ReadOnlySpan<Segment> segments =
                [new(freeFromMw - lowMw, -penalty), new(freeToMw - freeFromMw, 0), new(highMw - freeToMw, penalty)];
            program.Program.AddColumn(lowMw, penalty > 0 ? segments : segments[1..2], Sharing.None);
        }
    }

    /// <summary>At every bus but the references, for which the islands' balances stand.</summary>
    private void AddCurrentLaw()
    {
        List<Term>[] terms = [.. topology.IslandOf.Select(_ => new List<Term>())];
        foreach (var (column, (bus, sign)) in model.LayoutAt(interval).AtBuses.Index())
        {
            terms[bus].Add(new Term(program.FirstColumn(interval) + column, sign));
        }

        foreach (var (line, branch) in model.Grid.Branches.Index().Where(line => topology.InService[line.Index]))
        {
            terms[branch.From].Add(new Term(firstColumn + line, -1));
            terms[branch.To].Add(new Term(firstColumn + line, 1));
        }

        foreach (var bus in Enumerable.Range(0, terms.Length).Where(bus => !topology.IsReference(bus)))
        {
            var demand = RowLimits.Exactly(model.Problem.BusDemandMw[interval][bus]);
            program.AddRow(new RowTag(RowRole.Auxiliary, interval), CollectionsMarshal.AsSpan(terms[bus]), demand);
        }
    }

    /// <summary>The angle differences around a loop add up to zero. Each row is in MW on the loop's line of greatest reactance.</summary>
    private void AddVoltageLaw()
    {
        var branches = model.Grid.Branches;
        foreach (var loop in model.LoopsOf(topology))
        {
            var mwPerRadian = loop.Min(step => Math.Abs(branches[step.Line].MwPerRadian));
            var shiftMw = mwPerRadian * loop.Sum(step => step.Sign * branches[step.Line].ShiftRadians);
            var terms = Array.ConvertAll(
                loop, step => new Term(firstColumn + step.Line, step.Sign * mwPerRadian / branches[step.Line].MwPerRadian));
            program.AddRow(new RowTag(RowRole.Auxiliary, interval), terms, RowLimits.Exactly(-shiftMw));
        }
    }

    private readonly record struct Limit(Family Family, double Mw)
    {
        public static Limit None => new(Family.Lines, double.PositiveInfinity);
    }
}
