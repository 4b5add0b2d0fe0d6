using System.Runtime.InteropServices;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.General.Curves;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Components;

/// <summary>
/// The online units' outputs. The program has the convex hull of each cost, while the bound and the objective use the cost.
/// </summary>
internal sealed class UnitComponent(DispatchModel model) : Component(model), IBranched, ISelfValued, IWeighed
{
    public int SetpointCount => Problem.Units.Length;

    public IEnumerable<(ConstraintKind Kind, string Id)> Choices =>
        Problem.Units.Where(unit => unit.Zones.Length > 0).Select(unit => (ConstraintKind.Zone, unit.Id));

    public override void AddInjections(WindowProgram program, int interval)
    {
        var curves = program.Window.CurvesAt(interval);
        var terms = program.Linearisation is { } linearisation ? StepTerms(program, linearisation, interval) : null;
        List<Segment> segments = [];
        for (var column = 0; column < curves.Length; column++)
        {
            var range = curves[column].Range;
            if (terms is null)
            {
                program.Program.AddColumn(range.LowMw, curves[column].Hull);
                continue;
            }

            segments.Clear();
            var fromMw = range.LowMw;
            ReadOnlySpan<Segment> hull = program.Restores ? [new Segment(range.WidthMw, 0)] : curves[column].Hull;
            foreach (var (width, slope, quadratic) in hull)
            {
                segments.Add(new Segment(width, slope + terms[column].SlopeAt(fromMw), quadratic + terms[column].Quadratic));
                fromMw += width;
            }

            program.Program.AddColumn(range.LowMw, CollectionsMarshal.AsSpan(segments));
        }

        program.MarkSelfValued(program.FirstColumn(interval));
    }

    /// <summary>Each unit adds the least of cost(P) + curved terms(P) − price·P.</summary>
    public void AddToBound(Lagrangian lagrangian)
    {
        var program = lagrangian.Program;
        foreach (var t in program.Window.Intervals)
        {
            var curves = program.Window.CurvesAt(t);
            var terms = lagrangian.Linearisation is { } linearisation ? BoundTerms(lagrangian, linearisation, t) : null;
            lagrangian.CurvedTerms[t - program.Window.First] = terms;
            for (var column = 0; column < curves.Length; column++)
            {
                var price = lagrangian.Prices[program.FirstColumn(t) + column];
                var (least, atMw) = curves[column].Least(Lagrangian.UnitTerm(terms, column, price), lagrangian.CountsCosts);
                lagrangian.Add(least, cancelled: 2 * price * atMw);
            }
        }
    }

    public double CostPerHour(WindowProgram program, IntervalPoint point, List<TaggedValue> misses)
    {
        var cost = 0.0;
        foreach (var unit in program.CountsCosts ? point.Layout.Units : [])
        {
            cost += program.Window.Costs.CostPerHour(point.Interval, unit, point.OutputMw[unit]);
            foreach (var component in Model.Curved)
            {
                cost += component.OtherCharge(unit, point.OutputMw[unit]);
            }
        }

        return cost;
    }

    public MwRange[] RootRanges(Reach reach, int interval) => reach.HullsAt(interval);

    public IEnumerable<double> SetpointsMw(IntervalPoint point) => point.OutputMw;

    public IEnumerable<double> SetpointsMw(Schedule schedule, int interval) => schedule.OutputMw[interval];

    /// <summary>The outputs that lie inside a zone.</summary>
    public IEnumerable<BranchingPoint> Breaches(IntervalPoint point)
    {
        for (var column = 0; column < point.Curves.Length; column++)
        {
            var outputMw = point.Values[column];
            if (!point.Curves[column].IsExact && point.Curves[column].GapAround(outputMw) is { } gap)
            {
                var prefersLower = outputMw - gap.LowMw <= gap.HighMw - outputMw;
                yield return new BranchingPoint(
                    point.Interval, point.Layout.Units[column], gap.LowMw, gap.HighMw, prefersLower, gap.DepthOf(outputMw));
            }
        }
    }

    public IEnumerable<Term> TermsOf(WeightedSum sum, IntervalLayout layout) =>
        sum.Units.Select(weight => new Term(layout.ColumnOf(weight.Index), weight.Factor)).Where(term => term.Column >= 0);

    /// <summary>[column], centred on the point of linearisation.</summary>
    private Parabola[] ZeroTerms(WindowProgram program, Linearisation linearisation, int interval)
    {
        var centresMw = linearisation.SetpointsMw[interval - program.Window.First];
        return Array.ConvertAll(Model.LayoutAt(interval).Units, unit => Parabola.ZeroAt(centresMw[unit]));
    }

    private Parabola[] BoundTerms(Lagrangian lagrangian, Linearisation linearisation, int interval)
    {
        var terms = ZeroTerms(lagrangian.Program, linearisation, interval);
        foreach (var component in Model.Curved)
        {
            component.AddBoundTerms(lagrangian, linearisation, interval, terms);
        }

        return terms;
    }

    /// <summary>[column]: the curved components' terms, as far as the cost stays convex, and the damping.</summary>
    private Parabola[] StepTerms(WindowProgram program, Linearisation linearisation, int interval)
    {
        var terms = ZeroTerms(program, linearisation, interval);
        foreach (var component in Model.Curved)
        {
            component.AddStepTerms(program, linearisation, interval, terms);
        }

        foreach (var (column, unit) in Model.LayoutAt(interval).Units.Index())
        {
            var curve = program.Window.CurvesAt(interval)[column];
            var convex = Math.Max(terms[column].Quadratic, program.Restores ? 0 : -curve.LeastQuadratic);
            var damping = Model.IsCurved[unit] ? linearisation.DampingOn(curve.Range) : 0;
            terms[column] = terms[column] with { Quadratic = convex + damping };
        }

        return terms;
    }
}
