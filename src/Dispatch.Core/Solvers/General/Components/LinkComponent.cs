using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Components;

/// <summary>
/// Links, each with a column for what it sends either way. The relaxation lets a lossy one send both ways at once, which burns power. That
/// pays only at a negative price, and the search rules it out by branching on the link's direction.
/// </summary>
internal sealed class LinkComponent(DispatchModel model) : Component(model), IBranched, IPriced, IExplained, IWeighed
{
    private static readonly int[] Signs = [1, -1];

    private readonly IReadOnlyList<Link> links = model.Problem.Scenario.Links;

    public int SetpointCount => links.Count;

    public IEnumerable<(ConstraintKind Kind, string Id)> Choices =>
        links.Where(link => link.LossFraction > 0).Select(link => (ConstraintKind.LinkLimit, link.Id));

    public override void DeclareInjections(IntervalLayout layout)
    {
        foreach (var link in links)
        {
            var (from, to) = (Scenario.BusOf(link.From), Scenario.BusOf(link.To));
            var arriving = 1 - (link.LossFraction ?? 0);
            layout.Declare((from, -1), (to, arriving));
            layout.Declare((to, -1), (from, arriving));
        }
    }

    /// <summary>While a diagnosis loosens the limits, a link may carry all the power that there is.</summary>
    public override void AddInjections(WindowProgram program, int interval)
    {
        var isHard = double.IsPositiveInfinity(program.Penalty(Family.Links, interval));
        var ampleMw = isHard ? 0 : 1 + 2 * (program.MovableMw(interval) + Problem.BusDemandMw[interval].Sum(Math.Abs));
        var ranges = program.Window.Domain[interval].AsSpan(Model.FirstSetpointOf(this), links.Count);
        for (var k = 0; k < links.Count; k++)
        {
            foreach (var sign in Signs)
            {
                var allowed = new MwRange(0, Math.Max(ampleMw, LimitMw(interval, k, sign) + Problem.MarginMw));
                var wanted = sign > 0 ? ranges[k] : new MwRange(-ranges[k].HighMw, -ranges[k].LowMw);
                var range = new MwRange(allowed.Clamp(wanted.LowMw), allowed.Clamp(wanted.HighMw));
                program.AddColumn(range, links[k].CostPerMwh ?? 0, Sharing.Reluctant);
            }
        }
    }

    public override void AddRows(WindowProgram program, int interval)
    {
        if (program.Penalty(Family.Links, interval) is > 0 and < double.PositiveInfinity and var penalty)
        {
            foreach (var (column, (k, sign)) in Directions().Index())
            {
                var sent = new Term(program.FirstInjectionOf(this, interval) + column, 1);
                program.AddRow(new RowTag(this, interval, k, sign), [sent], Model.AtMost(LimitMw(interval, k, sign), penalty));
            }
        }
    }

    public override Schedule WriteSchedule(Schedule schedule, IntervalPoint[] points) =>
        schedule with { LinkMw = [.. points.Select(point => SetpointsMw(point).ToArray())] };

    /// <summary>A range only fixes the direction. The limits are applied to the columns, where a diagnosis can lift them.</summary>
    public MwRange[] RootRanges(Reach reach, int interval) => [.. Enumerable.Repeat(MwRange.Everything, links.Count)];

    public IEnumerable<double> SetpointsMw(IntervalPoint point) => links.Select((_, k) => SentMw(point, k, 1) - SentMw(point, k, -1));

    public IEnumerable<double> SetpointsMw(Schedule schedule, int interval) => schedule.LinkMw?[interval] ?? new double[links.Count];

    public IEnumerable<BranchingPoint> Breaches(IntervalPoint point)
    {
        for (var k = 0; k < links.Count; k++)
        {
            var (forwardMw, reverseMw) = (SentMw(point, k, 1), SentMw(point, k, -1));
            var bothMw = Math.Min(forwardMw, reverseMw);
            if (bothMw * links[k].LossFraction > 10 * Tolerance.ZeroWidth)
            {
                yield return new BranchingPoint(point.Interval, Model.FirstSetpointOf(this) + k, 0, 0, reverseMw >= forwardMw, bothMw);
            }
        }
    }

    public IEnumerable<Term> TermsOf(WeightedSum sum, IntervalLayout layout) => sum.Links.SelectMany(
        _ => Signs, (weight, sign) => new Term(layout.ColumnsOf(this).Start.Value + PlaceOf(weight.Index, sign), sign * weight.Factor));

    /// <summary>A limit's shadow price is what one more MW sent would earn, less its cost.</summary>
    public void Quote(PriceSheet sheet, int interval)
    {
        var point = sheet.Point.At(interval);
        foreach (var (column, (k, sign)) in Directions().Index())
        {
            var limitMw = LimitMw(interval, k, sign);
            if (SentMw(point, k, sign) - SentMw(point, k, -sign) >= limitMw - Problem.TouchingMw)
            {
                var earned = sheet.Duals.ColumnPrice(sheet.Program.FirstInjectionOf(this, interval) + column);
                var shadowPrice = earned with { Constant = earned.Constant - (links[k].CostPerMwh ?? 0) };

                // A closed link may earn less than its cost by any amount, so there that cannot be made least.
                sheet.AddShadowPrice(shadowPrice, price => sheet.Tables.Links[interval][k] += price, limitMw > Problem.TouchingMw ? 1 : 0);
            }
        }
    }

    public IEnumerable<Family> FamiliesAt(int end) => [Family.Links];

    public Diagnosis Explain(TaggedValue miss, RelaxedPoint nearest)
    {
        var (link, sign) = (links[miss.Tag.Index], miss.Tag.Detail is 1 ? 1 : -1);
        return new Diagnosis(miss.Tag.Interval, ConstraintKind.LinkLimit, [link.Id], miss.Value,
            $"To balance the buses that it joins, link {link.Id} would have to send {miss.Value:0.######} MW more "
            + $"from bus {(sign > 0 ? link.From : link.To)} than its limit of {LimitMw(miss.Tag.Interval, miss.Tag.Index, sign)} MW.");
    }

    public (ConstraintKind Kind, string? Id) Name(TaggedValue multiplier) => (ConstraintKind.LinkLimit, links[multiplier.Tag.Index].Id);

    private static int PlaceOf(int link, int sign) => 2 * link + (sign > 0 ? 0 : 1);

    /// <summary>In the order of their columns.</summary>
    private IEnumerable<(int Link, int Sign)> Directions() =>
        Enumerable.Range(0, links.Count).SelectMany(_ => Signs, (k, sign) => (k, sign));

    private double LimitMw(int interval, int link, int sign) =>
        sign > 0 ? Scenario.LinkMaxMw(interval, link) : Scenario.LinkReverseMaxMw(interval, link);

    private double SentMw(IntervalPoint point, int link, int sign) => point.InjectionsOf(this)[PlaceOf(link, sign)];
}
