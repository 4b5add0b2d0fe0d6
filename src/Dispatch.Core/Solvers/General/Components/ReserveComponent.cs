using System.Runtime.InteropServices;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.General.Curves;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Components;

/// <summary>Reserve awards, the room and the ramp that each unit's awards share, and the requirements.</summary>
internal sealed class ReserveComponent : Component, IPriced, IExplained
{
    private static readonly ReserveDirection[] Directions = [ReserveDirection.Up, ReserveDirection.Down];

    /// <summary>[direction][unit]: the products that it may provide, the fastest first.</summary>
    private readonly UnitOffer[][][] offers;

    public ReserveComponent(DispatchModel model)
        : base(model) => offers = Array.ConvertAll(Directions, OffersIn);

    public override void AddRows(WindowProgram program, int interval)
    {
        var penalty = program.Penalty(Family.Reserves, interval);
        if (penalty == 0)
        {
            return;
        }

        List<Term>[] awards = [.. Scenario.Reserves.Select(_ => new List<Term>())];
        List<Term> held = [];
        foreach (var (column, unit) in Model.LayoutAt(interval).Units.Index())
        {
            foreach (var direction in Directions)
            {
                AddAwards(program, interval, column, unit, direction, awards, held);
            }
        }

        for (var reserve = 0; reserve < awards.Length; reserve++)
        {
            var limits = Model.AtLeast(RequiredMw(reserve, interval), penalty);
            program.AddRow(new RowTag(this, interval, reserve), CollectionsMarshal.AsSpan(awards[reserve]), limits);
        }
    }

    public override Schedule WriteSchedule(Schedule schedule, IntervalPoint[] points) =>
        schedule with { ReserveMw = Array.ConvertAll(points, AwardsMw) };

    /// <summary>A product that is not required had no awards in the program, but its first MW has a price.</summary>
    public bool TouchesUnpricedLimit(RelaxedPoint point, WindowSolution window) =>
        window.Points.Any(at => Scenario.Reserves.Any(reserve => reserve.RequirementMw[at.Interval] <= 0));

    public void Quote(PriceSheet sheet, int interval)
    {
        foreach (var (row, tag) in sheet.Program.RowsOf(this, interval))
        {
            sheet.AddReservePrice(sheet.Duals.Multiplier(row), price => sheet.Tables.Reserves[interval][tag.Index] = price);
        }
    }

    public IEnumerable<Family> FamiliesAt(int end) => [Family.Reserves];

    public Diagnosis Explain(TaggedValue miss, RelaxedPoint nearest)
    {
        var (_, interval, reserve, _) = miss.Tag;
        var id = Scenario.Reserves[reserve].Id;
        return new Diagnosis(interval, ConstraintKind.ReserveShortfall, [id], -miss.Value,
            $"With demand met, reserve {id} falls {-miss.Value:0.######} MW short of the {RequiredMw(reserve, interval)} MW required.");
    }

    public (ConstraintKind Kind, string? Id) Name(TaggedValue multiplier) =>
        (ConstraintKind.ReserveShortfall, Scenario.Reserves[multiplier.Tag.Index].Id);

    private double RequiredMw(int reserve, int interval) => Scenario.Reserves[reserve].RequirementMw[interval];

    /// <summary>The most that the unit could hold in a direction, wherever it is in its range.</summary>
    private double RoomMw(int interval, int unit, UnitCurve curve, ReserveDirection direction) =>
        direction == ReserveDirection.Up
            ? Problem.States[interval][unit].MaxMw - curve.Range.LowMw
            : curve.Range.HighMw - Problem.States[interval][unit].MinMw;

    /// <summary>Σ awards as fast as a product ≤ the ramp in its response time, and ±output + Σ awards ≤ ±limit.</summary>
    /// <param name="held">Work space.</param>
    private void AddAwards(
        WindowProgram program, int interval, int column, int unit, ReserveDirection direction, List<Term>[] awards, List<Term> held)
    {
        var roomMw = RoomMw(interval, unit, program.Window.CurvesAt(interval)[column], direction);
        held.Clear();
        foreach (var offer in roomMw > 0 ? offers[(int)direction][unit] : [])
        {
            var isWanted = RequiredMw(offer.Reserve, interval) > 0 || program.Window.PricedPoint is not null;
            var range = new MwRange(0, isWanted ? Math.Min(roomMw, offer.MaxMw) : 0);
            var award = new Term(program.AddColumn(range, offer.PricePerMwh, Sharing.Proportional), 1);
            if (isWanted)
            {
                held.Add(award);
                awards[offer.Reserve].Add(award);
                if (held.Count > 1 && offer.RampMw < roomMw)
                {
                    program.AddRow(default, CollectionsMarshal.AsSpan(held), AtMost(offer.RampMw));
                }
            }
        }

        if (held.Count > 0)
        {
            var state = Problem.States[interval][unit];
            var isUp = direction == ReserveDirection.Up;
            held.Add(new Term(program.FirstColumn(interval) + column, isUp ? 1 : -1));
            program.AddRow(default, CollectionsMarshal.AsSpan(held), AtMost(isUp ? state.MaxMw : -state.MinMw));
        }

        RowLimits AtMost(double limitMw) => RowLimits.AtMost(limitMw) with { Forgiven = Problem.ForgivenMw };
    }

    /// <summary>[reserve][unit], from the columns in the order in which they were added.</summary>
    private double[][] AwardsMw(IntervalPoint point)
    {
        double[][] awardsMw = [.. Scenario.Reserves.Select(_ => new double[Problem.Units.Length])];
        var values = point.OtherValuesOf(this);
        var next = 0;
        foreach (var (column, unit) in values.IsEmpty ? [] : point.Layout.Units.Index())
        {
            foreach (var direction in Directions)
            {
                foreach (var offer in RoomMw(point.Interval, unit, point.Curves[column], direction) > 0 ? offers[(int)direction][unit] : [])
                {
                    awardsMw[offer.Reserve][unit] = values[next++];
                }
            }
        }

        return awardsMw;
    }

    private UnitOffer[][] OffersIn(ReserveDirection direction)
    {
        var products = Scenario.Reserves.Index()
            .Where(product => product.Item.Direction == direction)
            .OrderBy(product => product.Item.ResponseMinutes ?? double.PositiveInfinity)
            .Select(product => (product.Index, Reserve: product.Item, Eligible: product.Item.EligibleUnits?.ToHashSet()))
            .ToArray();
        return
        [
            .. Scenario.Units.Select(unit => products
                .Where(product => product.Eligible?.Contains(unit.Id) != false)
                .Select(product => OfferOf(unit, product.Index, product.Reserve))
                .Where(offer => offer.MaxMw > 0)
                .ToArray()),
        ];
    }

    private UnitOffer OfferOf(Unit unit, int index, Reserve reserve)
    {
        var offer = reserve.Offers?.GetValueOrDefault(unit.Id);
        var rateMwPerHour = reserve.Direction == ReserveDirection.Up ? unit.Ramp?.UpMwPerHour : unit.Ramp?.DownMwPerHour;
        var rampMw = rateMwPerHour * reserve.ResponseMinutes / 60 + Problem.MarginMw ?? double.PositiveInfinity;
        return new UnitOffer(index, offer?.PricePerMwh ?? 0, Math.Min(offer?.MaxMw + Problem.MarginMw ?? rampMw, rampMw), rampMw);
    }

    /// <param name="RampMw">What the unit can ramp in the product's response time, which it shares with faster products.</param>
    private readonly record struct UnitOffer(int Reserve, double PricePerMwh, double MaxMw, double RampMw);
}
