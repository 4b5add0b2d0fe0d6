using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Dispatch.Core.Grid;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General.Components.Lines;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Components;

/// <summary>
/// The request's own bounds on weighted sums. Each row is divided by its largest weight, and one over the horizon counts energy in MW for
/// one interval. A line's flow enters by its shift factors.
/// </summary>
internal sealed class ConstraintComponent(DispatchModel model) : Component(model), IPriced, IExplained, ITotalled
{
    private readonly IReadOnlyList<LinearConstraint> constraints = model.Problem.Scenario.Constraints;
    private readonly GridTables tables = new(model);

    /// <summary>By topology and constraint: the weight that its lines put on each bus's injection.</summary>
    private readonly ConcurrentDictionary<(Topology, int), double[]> shiftFactors = [];

    public override bool TiesAllIntervals => constraints.Any(IsOverHorizon);

    public MwRange[] TotalLimits =>
    [
        .. constraints.Select((constraint, c) => !IsOverHorizon(constraint) ? MwRange.Everything : new MwRange(
            constraint.Min?[0] / UnitOfRow(c) ?? double.NegativeInfinity, constraint.Max?[0] / UnitOfRow(c) ?? double.PositiveInfinity)),
    ];

    public override void AddRows(WindowProgram program, int interval)
    {
        var goal = program.Window.Goal;
        var hasTotals = !goal.IsUntied && interval == (program.IsGuided ? goal.End : Problem.IntervalCount) - 1;
        foreach (var (c, constraint) in constraints.Index())
        {
            var scale = Scenario.WeightedSums[c].Scale;
            var penalty = program.Penalty(Family.Constraints, interval, constraint.PenaltyPerMwh * scale);
            if (penalty == 0 || (IsOverHorizon(constraint) && !hasTotals))
            {
                continue;
            }

            List<Term> terms = [];
            var fixedMw = IntervalsOf(constraint, program, interval).Sum(t => AddTerms(program.FirstColumn(t), t, c, terms))
                + scale * (goal.Rest?.Totals[this][c] ?? 0);
            foreach (var (limits, side) in RowLimitsOf(c, interval, fixedMw, penalty))
            {
                var tag = new RowTag(this, interval, c, side);
                if (IsOverHorizon(constraint) && program.IsGuided)
                {
                    program.AddGuideRow(tag, CollectionsMarshal.AsSpan(terms), limits);
                }
                else if (Scenario.WeightedSums[c].Lines.Length > 0)
                {
                    program.AddSystemRow(tag, CollectionsMarshal.AsSpan(terms), limits);
                }
                else
                {
                    program.AddRow(tag, CollectionsMarshal.AsSpan(terms), limits);
                }
            }
        }
    }

    public double[] AmountsAt(IntervalPoint point)
    {
        var amounts = new double[constraints.Count];
        foreach (var (c, _) in constraints.Index().Where(constraint => IsOverHorizon(constraint.Item)))
        {
            List<Term> terms = [];
            amounts[c] = AddTerms(0, point.Interval, c, terms) / Scenario.WeightedSums[c].Scale
                + terms.Sum(term => term.Coefficient * point.Values[term.Column]);
        }

        return amounts;
    }

    /// <summary>One more MW of demand moves a sum of flows by the bus's shift factor.</summary>
    public void Quote(PriceSheet sheet, int interval)
    {
        foreach (var (row, (_, _, c, side)) in sheet.Program.RowsOf(this, interval))
        {
            var perMwh = sheet.Duals.Multiplier(row).Times(1 / Scenario.WeightedSums[c].Scale);

            // An equation binds on whichever side has a price, so there neither side's can be made least.
            foreach (var sign in side is int only ? [only] : (int[])[1, -1])
            {
                sheet.AddShadowPrice(perMwh.Times(-sign), price => sheet.Tables.Constraints[interval][c] += price, side is null ? 0 : 1);
            }

            foreach (var t in Scenario.WeightedSums[c].Lines.Length > 0 ? IntervalsOf(constraints[c], sheet.Program, interval) : [])
            {
                var quotes = sheet.BusesAt(t);
                foreach (var (bus, factor) in ShiftFactors(t, c).Index().Where(bus => bus.Item != 0))
                {
                    quotes[bus].Price = sheet.Duals.Sum.Add(quotes[bus].Price).Add(perMwh, factor).Take();
                }
            }
        }
    }

    public IEnumerable<Family> FamiliesAt(int end) =>
        constraints.Any(constraint => constraint.PenaltyPerMwh is null) ? [Family.Constraints] : [];

    public Diagnosis Explain(TaggedValue miss, RelaxedPoint nearest)
    {
        var (_, interval, c, _) = miss.Tag;
        var constraint = constraints[c];
        var amount = Math.Abs(miss.Value) * UnitOfRow(c);
        var unit = IsOverHorizon(constraint) ? "MWh" : "MW";
        var bound = miss.Value > 0 ? $"above its max of {constraint.Max?[interval]}" : $"below its min of {constraint.Min?[interval]}";
        return new Diagnosis(interval, ConstraintKind.Constraint, [constraint.Id], amount,
            $"In the schedule that comes nearest, constraint {constraint.Id} is {amount:0.######} {unit} {bound} {unit}.");
    }

    public (ConstraintKind Kind, string? Id) Name(TaggedValue multiplier) =>
        (ConstraintKind.Constraint, constraints[multiplier.Tag.Index].Id);

    private static bool IsOverHorizon(LinearConstraint constraint) => constraint.Over == ConstraintSpan.Horizon;

    private static IEnumerable<int> IntervalsOf(LinearConstraint constraint, WindowProgram program, int last) =>
        IsOverHorizon(constraint) ? program.Window.Intervals : [last];

    /// <summary>How much of the constraint's value one unit of its row stands for.</summary>
    private double UnitOfRow(int c) => Scenario.WeightedSums[c].Scale * (IsOverHorizon(constraints[c]) ? Problem.IntervalHours : 1);

    /// <summary>A row for the max (side 1) and one for the min (side −1), or one equation, which has no side.</summary>
    private IEnumerable<(RowLimits Limits, int? Side)> RowLimitsOf(int c, int interval, double fixedMw, double penalty)
    {
        var unit = UnitOfRow(c);
        var offset = fixedMw / Scenario.WeightedSums[c].Scale;
        var (low, high) = (constraints[c].Min?[interval] / unit - offset, constraints[c].Max?[interval] / unit - offset);
        var tolerance = Scenario.WeightedSums[c].ToleranceFactor / unit;
        var (margin, forgiven) = (tolerance * Problem.MarginMw, tolerance * Problem.ForgivenMw);
        if (low is { } exact && low == high)
        {
            yield return (new RowLimits(exact - margin, exact + margin, penalty) { Forgiven = forgiven }, null);
            yield break;
        }

        if (high is { } most)
        {
            yield return (RowLimits.AtMost(most + margin, penalty) with { Forgiven = forgiven }, 1);
        }

        if (low is { } least)
        {
            yield return (RowLimits.AtLeast(least - margin, penalty) with { Forgiven = forgiven }, -1);
        }
    }

    /// <param name="firstColumn">Where the interval's layout begins.</param>
    /// <returns>The part of the sum that no column changes: the flows that demand alone would cause.</returns>
    private double AddTerms(int firstColumn, int interval, int c, List<Term> terms)
    {
        var sum = Scenario.WeightedSums[c];
        var layout = Model.LayoutAt(interval);
        var own = Model.Components.OfType<IWeighed>().SelectMany(component => component.TermsOf(sum, layout));
        if (sum.Lines.Length > 0)
        {
            var coefficients = layout.Coefficients(ShiftFactors(interval, c));
            foreach (var (column, coefficient) in own)
            {
                coefficients[column] += coefficient;
            }

            own = coefficients.Select((coefficient, column) => new Term(column, coefficient))
                .Where(term => Math.Abs(term.Coefficient) >= Tolerance.ZeroCoefficient * sum.Scale);
        }

        terms.AddRange(own.Select(term => new Term(firstColumn + term.Column, term.Coefficient / sum.Scale)));
        return sum.Lines.Sum(weight => weight.Factor * tables.BaseFlowsMw(interval)[weight.Index]);
    }

    private double[] ShiftFactors(int interval, int c)
    {
        var topology = Model.Grid.TopologyAt(interval);
        if (!shiftFactors.TryGetValue((topology, c), out var factors))
        {
            Model.Control.ThrowIfStopped();
            var live = Scenario.WeightedSums[c].Lines.Where(weight => topology.InService[weight.Index]);
            factors = topology.ShiftFactors([.. live.Select(weight => (weight.Index, weight.Factor))]);
            foreach (ref var factor in factors.AsSpan())
            {
                factor = Math.Abs(factor) < Tolerance.ZeroCoefficient * Scenario.WeightedSums[c].Scale ? 0 : factor;
            }

            shiftFactors[(topology, c)] = factors;
        }

        return factors;
    }
}
