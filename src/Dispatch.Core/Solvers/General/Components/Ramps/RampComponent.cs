using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Components.Ramps;

/// <summary>
/// Each unit's change from one interval to the next, together with its awards of reserve that shares the ramp. Few ramps ever bind, so one
/// gets a row only once it has been broken.
/// </summary>
internal sealed class RampComponent(DispatchModel model) : Component(model), IPriced, IExplained
{
    /// <summary>[reserve]: 1 for an up product that shares the ramp, −1 for such a down product, and else 0.</summary>
    private readonly int[] sharedSide =
    [
        .. model.Problem.Scenario.Reserves.Select(
            reserve => reserve.SharesRamp != true ? 0 : reserve.Direction == ReserveDirection.Up ? 1 : -1),
    ];

    private bool hasSharedRows;

    public RampRowPool Pool { get; } = new(model);

    private bool IsShared { get; } = model.Problem.Scenario.Reserves.Any(reserve => reserve.SharesRamp == true);

    /// <summary>−fall ≤ now − before − Σ down awards, and now − before + Σ up awards ≤ rise. Without awards that is one row.</summary>
    public override void AddRows(WindowProgram program, int interval)
    {
        var penalty = program.Penalty(Family.Ramps, interval);
        var isFirst = interval == program.Window.First;
        var before = isFirst ? program.Window.Goal.Rest?.Before : null;
        if (penalty == 0 || (isFirst && interval > 0 && before is null))
        {
            return;
        }

        var sharing = IsShared ? SharingAwards(program, interval) : null;
        foreach (var i in UnitsWithRows(program.Window, interval))
        {
            var unit = Problem.Units[i];
            var now = new Term(program.OutputColumn(interval, i), 1);
            ReadOnlySpan<Term> change = isFirst ? [now] : [now, new Term(program.OutputColumn(interval - 1, i), -1)];
            var (lowMw, highMw) = unit.After(MwRange.Point(isFirst ? OutputMw(before, i) : 0));
            var limits = new RowLimits(lowMw, highMw, penalty) { Forgiven = Problem.ForgivenMw };
            var tag = new RowTag(this, interval, i);
            if (sharing?.Contains(i) != true)
            {
                program.AddRow(tag, change, limits);
                continue;
            }

            program.AddRow(
                tag, [.. change, .. sharing[i].Where(term => term.Coefficient > 0)], limits with { Low = double.NegativeInfinity });
            program.AddRow(
                tag, [.. change, .. sharing[i].Where(term => term.Coefficient < 0)], limits with { High = double.PositiveInfinity });
        }
    }

    /// <summary>
    /// Free reserve takes up all of a ramp that it shares, so those rows would all be found in the end, a few in each round.
    /// </summary>
    public override ISeparator? NewSeparator(Goal goal)
    {
        if (goal.IsProvisional)
        {
            return null;
        }

        for (var t = 0; t < Problem.IntervalCount && IsShared && !hasSharedRows; t++)
        {
            foreach (var unit in Model.LayoutAt(t).Units.Where(unit => Problem.IsRamped(t, unit) && SharesRamp(t, unit)))
            {
                Pool.Add(t, unit);
            }
        }

        hasSharedRows = true;
        return new RampSeparator(this, Model, goal);
    }

    public override bool AreAtOdds(Goal goal, IntervalPoint? before, IntervalPoint after) =>
        goal.Penalty(Family.Ramps, after.Interval) > 0 && Exceeding(before, after, Tolerance.Violation).Count > 0;

    public bool TiesPrices(RelaxedPoint point, int interval) => Touched(point, interval).Any();

    public bool TouchesUnpricedLimit(RelaxedPoint point, WindowSolution window)
    {
        var hasRow = new bool[Problem.Units.Length];
        return window.Source is not var (program, _) || Array.Exists(window.Points, at =>
        {
            Array.Clear(hasRow);
            foreach (var (_, tag) in program.RowsOf(this, at.Interval))
            {
                hasRow[tag.Index] = true;
            }

            return Touched(point, at.Interval).Any(unit => !hasRow[unit]);
        });
    }

    public IEnumerable<Family> FamiliesAt(int end) => end > 1 ? [Family.Ramps] : [];

    public Diagnosis Explain(TaggedValue miss, RelaxedPoint nearest)
    {
        var id = Problem.Units[miss.Tag.Index].Id;
        return new Diagnosis(miss.Tag.Interval, ConstraintKind.Ramp, [id], Math.Abs(miss.Value),
            $"From the output that the earlier intervals need of it, {id} would have to {(miss.Value > 0 ? "rise" : "fall")} "
            + $"{Math.Abs(miss.Value):0.######} MW more than its ramp allows to come within its limits.");
    }

    public (ConstraintKind Kind, string? Id) Name(TaggedValue multiplier) => (ConstraintKind.Ramp, Problem.Units[multiplier.Tag.Index].Id);

    /// <summary>Whether the unit's ranges allow what its ramp into the interval does not.</summary>
    public bool CanBreak(Domain domain, int interval, int unit) =>
        CanBreak(interval == 0 ? MwRange.Point(OutputMw(null, unit)) : domain[interval - 1][unit], domain, interval, unit);

    /// <inheritdoc cref="Exceeding(IntervalPoint, IntervalPoint, double)"/>
    public List<(int Unit, double MoveMw)> Exceeding(RelaxedPoint point, int interval, double thresholdMw) =>
        Exceeding(interval == 0 ? null : point.At(interval - 1), point.At(interval), thresholdMw);

    /// <summary>Whether the unit offers, at no charge, a product that is wanted and shares a ramp which is less than its range.</summary>
    private bool SharesRamp(int interval, int unit)
    {
        var widthMw = Problem.States[interval][unit].Limits.WidthMw;
        return ReserveOffers.Directions
            .Where(direction => (direction == ReserveDirection.Up ? Problem.Units[unit].RiseMw : Problem.Units[unit].FallMw) < widthMw)
            .SelectMany(direction => Problem.ReserveOffers.Of(interval, unit, direction))
            .Where(offer => sharedSide[offer.Reserve] != 0 && offer.PricePerMwh == 0)
            .Any(offer => Problem.ReserveOffers.IsWanted(interval, offer.Reserve));
    }

    /// <summary>By resource, each with the sign of its direction.</summary>
    private ILookup<int, Term> SharingAwards(WindowProgram program, int interval) =>
        program.AwardsAt(interval).Where(award => sharedSide[award.Reserve] != 0).ToLookup(
            award => award.Resource, award => new Term(program.FirstColumn(interval) + award.Column, sharedSide[award.Reserve]));

    /// <summary>A goal with a given rest is solved only once, so it gets every row that could be broken.</summary>
    private IEnumerable<int> UnitsWithRows(Window window, int interval) => window switch
    {
        { PricedPoint: { } point } => Touched(point, interval),
        { Goal.Rest: { } rest } => Model.LayoutAt(interval).Units.Where(unit => Problem.IsRamped(interval, unit)
            && (interval == window.First
                ? CanBreak(MwRange.Point(OutputMw(rest.Before, unit)), window.Domain, interval, unit)
                : CanBreak(window.Domain, interval, unit))),
        _ => Pool.UnitsAt(interval),
    };

    /// <param name="point">Null for the time before the horizon.</param>
    private double OutputMw(IntervalPoint? point, int unit) => point?.OutputMw[unit] ?? Problem.Units[unit].PreviousMw ?? 0;

    /// <summary>Awards can reach as far as the unit's limits.</summary>
    private bool CanBreak(MwRange before, Domain domain, int interval, int unit)
    {
        var now = IsShared ? Problem.States[interval][unit].Limits : domain[interval][unit];
        var data = Problem.Units[unit];
        return Math.Max(data.RampExcessMw(now.HighMw - before.LowMw), data.RampExcessMw(now.LowMw - before.HighMw)) > Tolerance.SamePoint;
    }

    /// <summary>The units whose ramp into the interval is met exactly or missed, and does not follow from their ranges.</summary>
    private IEnumerable<int> Touched(RelaxedPoint point, int interval) => Exceeding(point, interval, -Problem.TouchingMw)
        .Select(ramp => ramp.Unit)
        .Where(unit => CanBreak(point.Domain, interval, unit));

    /// <summary>
    /// The units whose move into an interval, which is their change and their awards, passes their ramp by more than so much.
    /// </summary>
    private List<(int Unit, double MoveMw)> Exceeding(IntervalPoint? before, IntervalPoint now, double thresholdMw)
    {
        List<(int, double)> exceeding = [];
        var held = IsShared ? HeldMw(now) : null;
        foreach (var i in now.Layout.Units)
        {
            var unit = Problem.Units[i];
            var changeMw = now.OutputMw[i] - OutputMw(before, i);
            var (upMw, downMw) = (changeMw + (held?[i].HighMw ?? 0), changeMw + (held?[i].LowMw ?? 0));
            var moveMw = unit.RampExcessMw(upMw) >= unit.RampExcessMw(downMw) ? upMw : downMw;
            if (unit.RampExcessMw(moveMw) > thresholdMw && Problem.IsRamped(now.Interval, i))
            {
                exceeding.Add((i, moveMw));
            }
        }

        return exceeding;
    }

    /// <summary>[resource]: how far below and above its output the awards reach that share the ramp.</summary>
    private MwRange[] HeldMw(IntervalPoint point)
    {
        var held = new MwRange[Scenario.ResourceCount];
        foreach (var (column, reserve, resource) in point.Awards)
        {
            var signedMw = sharedSide[reserve] * point.Values[column];
            held[resource] = new MwRange(held[resource].LowMw + Math.Min(0, signedMw), held[resource].HighMw + Math.Max(0, signedMw));
        }

        return held;
    }
}
