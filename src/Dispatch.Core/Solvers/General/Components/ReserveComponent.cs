using System.Buffers;
using System.Runtime.InteropServices;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Components;

/// <summary>The units' reserve awards with the room that they share, and the requirements, which count every resource's awards.</summary>
internal sealed class ReserveComponent(DispatchModel model) : Component(model), IPriced, IExplained
{
    private readonly ReserveOffers offers = model.Problem.ReserveOffers;

    /// <summary>The units that offer reserve while they are off.</summary>
    private readonly int[] quickStarters =
    [
        .. Enumerable.Range(0, model.Problem.Units.Length).Where(unit => model.Problem.Scenario.Reserves.Any(reserve =>
            reserve.Offers?.GetValueOrDefault(model.Problem.Units[unit].Id)?.OfflineMaxMw > 0
            || reserve.IntervalOffers?.ContainsKey(model.Problem.Units[unit].Id) == true)),
    ];

    public override void AddRows(WindowProgram program, int interval)
    {
        if (!program.NeedsReserve(interval))
        {
            return;
        }

        List<Term> held = [];
        foreach (var (column, unit) in Model.LayoutAt(interval).Units.Index())
        {
            foreach (var direction in ReserveOffers.Directions)
            {
                AddAwards(program, interval, column, unit, direction, held);
            }
        }

        foreach (var unit in quickStarters.Where(unit => !Problem.States[interval][unit].Online))
        {
            AddOfflineAwards(program, interval, unit, held);
        }

        AddRequirements(program, interval);
    }

    public override Schedule WriteSchedule(Schedule schedule, IntervalPoint[] points) =>
        schedule with { ReserveMw = Array.ConvertAll(points, AwardsMw) };

    /// <summary>A product that is not required had no awards in the program, but its first MW has a price.</summary>
    public bool TouchesUnpricedLimit(RelaxedPoint point, WindowSolution window) =>
        window.Points.Any(at => Scenario.Reserves.Any(reserve => reserve.RequirementMw[at.Interval] <= 0));

    /// <summary>One more MW of requirement raises the rows of all the product's steps.</summary>
    public void Quote(PriceSheet sheet, int interval)
    {
        foreach (var rows in sheet.Program.RowsOf(this, interval).GroupBy(row => row.Tag.Index, row => row.Row))
        {
            var price = rows.Select(sheet.Duals.Multiplier).Aggregate(sheet.Duals.Sum.Of);
            sheet.AddReservePrice(price, perMwh => sheet.Tables.Reserves[interval][rows.Key] = perMwh);
        }
    }

    public IEnumerable<Family> FamiliesAt(int end) => [Family.Reserves];

    public Diagnosis Explain(TaggedValue miss, RelaxedPoint nearest)
    {
        var (_, interval, index, _) = miss.Tag;
        var reserve = Scenario.Reserves[index];
        return new Diagnosis(interval, ConstraintKind.ReserveShortfall, [reserve.Id], -miss.Value,
            $"With demand met, reserve {reserve.Id} falls {-miss.Value:0.######} MW short of the "
            + $"{reserve.RequirementMw[interval]} MW required.");
    }

    public (ConstraintKind Kind, string? Id) Name(TaggedValue multiplier) =>
        (ConstraintKind.ReserveShortfall, Scenario.Reserves[multiplier.Tag.Index].Id);

    /// <summary>Σ awards as fast as a product ≤ the ramp in its response time, and ±output + Σ awards ≤ ±limit.</summary>
    /// <param name="held">Work space.</param>
    private void AddAwards(WindowProgram program, int interval, int column, int unit, ReserveDirection direction, List<Term> held)
    {
        var state = Problem.States[interval][unit];
        var range = program.Window.CurvesAt(interval)[column].Range;
        var isUp = direction == ReserveDirection.Up;
        var roomMw = isUp ? state.MaxMw - range.LowMw : range.HighMw - state.MinMw;
        held.Clear();
        foreach (var offer in roomMw > 0 ? offers.Of(interval, unit, direction) : [])
        {
            if (offer.MaxMw > 0 && program.AddAward(interval, unit, offer, Math.Min(roomMw, offer.MaxMw)) is { } award)
            {
                held.Add(award);
                if (held.Count > 1 && offer.ResponseMw < roomMw)
                {
                    program.AddRow(default, CollectionsMarshal.AsSpan(held), Model.WithinOwnLimit(offer.ResponseMw));
                }
            }
        }

        if (held.Count > 0)
        {
            held.Add(new Term(program.FirstColumn(interval) + column, isUp ? 1 : -1));
            program.AddRow(default, CollectionsMarshal.AsSpan(held), Model.WithinOwnLimit(isUp ? state.MaxMw : -state.MinMw));
        }
    }

    private void AddOfflineAwards(WindowProgram program, int interval, int unit, List<Term> held)
    {
        var roomMw = offers.OfflineRoomMw(interval, unit);
        held.Clear();
        foreach (var offer in roomMw > 0 ? offers.Of(interval, unit, ReserveDirection.Up) : [])
        {
            if (offer.OfflineMaxMw > 0 && program.AddAward(interval, unit, offer, Math.Min(roomMw, offer.OfflineMaxMw)) is { } award)
            {
                held.Add(award);
            }
        }

        if (held.Count > 1)
        {
            program.AddRow(default, CollectionsMarshal.AsSpan(held), Model.WithinOwnLimit(roomMw));
        }
    }

    /// <summary>
    /// Σ awards ≥ requirement. Each further step of a shortfall's price is the same row again, lower by where the step begins, and missed
    /// at the rise in price.
    /// </summary>
    private void AddRequirements(WindowProgram program, int interval)
    {
        var first = program.FirstColumn(interval);
        var awards = program.AwardsAt(interval);
        var counted = ArrayPool<Term>.Shared.Rent(awards.Count);
        foreach (var (r, reserve) in Scenario.Reserves.Index())
        {
            var countsHere = Array.ConvertAll(offers.CountsIn, products => products.Contains(r));
            var count = 0;
            foreach (var award in CollectionsMarshal.AsSpan(awards))
            {
                if (countsHere[award.Reserve])
                {
                    counted[count++] = new Term(first + award.Column, 1);
                }
            }

            var steps = reserve.ShortfallPrices;
            for (var k = 0; k < (steps?.Count ?? 1); k++)
            {
                var requiredMw = reserve.RequirementMw[interval] - (k > 0 ? steps?[k - 1].ToMw ?? 0 : 0);
                var penalty = program.Penalty(Family.Reserves, interval, steps?[k].PricePerMwh - (k > 0 ? steps?[k - 1].PricePerMwh : 0));
                if (penalty > 0 && requiredMw >= -Problem.TouchingMw)
                {
                    var isFirst = requiredMw == reserve.RequirementMw[interval];
                    var limits = isFirst ? Model.AtLeast(requiredMw, penalty) : RowLimits.AtLeast(requiredMw, penalty);
                    program.AddRow(new RowTag(this, interval, r), counted.AsSpan(0, count), limits);
                }
            }
        }

        ArrayPool<Term>.Shared.Return(counted);
    }

    /// <summary>[reserve][resource].</summary>
    private double[][] AwardsMw(IntervalPoint point)
    {
        double[][] awardsMw = [.. Scenario.Reserves.Select(_ => new double[Scenario.ResourceCount])];
        foreach (var (column, reserve, resource) in point.Awards)
        {
            awardsMw[reserve][resource] = point.Values[column];
        }

        return awardsMw;
    }
}
