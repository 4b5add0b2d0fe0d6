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
    private readonly RampMoves moves = new(model.Problem);
    private readonly RampRowPool pool = new(model);
    private bool hasSharedRows;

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

        var sharing = moves.IsShared ? SharingAwards(program, interval) : null;
        foreach (var i in UnitsWithRows(program.Window, interval))
        {
            var unit = Problem.Units[i];
            var now = new Term(program.OutputColumn(interval, i), 1);
            ReadOnlySpan<Term> change = isFirst ? [now] : [now, new Term(program.OutputColumn(interval - 1, i), -1)];
            var (lowMw, highMw) = unit.After(MwRange.Point(isFirst ? moves.OutputMw(before, i) : 0));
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

        for (var t = 0; t < Problem.IntervalCount && moves.IsShared && !hasSharedRows; t++)
        {
            foreach (var unit in Model.LayoutAt(t).Units.Where(unit => Problem.IsRamped(t, unit) && SharesRamp(t, unit)))
            {
                pool.Add(t, unit);
            }
        }

        hasSharedRows = true;
        return new RampSeparator(this, Model, goal, moves, pool);
    }

    public override bool AreAtOdds(Goal goal, IntervalPoint? before, IntervalPoint after) =>
        goal.Penalty(Family.Ramps, after.Interval) > 0 && moves.Exceeding(before, after, Tolerance.Violation).Count > 0;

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

    /// <summary>Whether the unit offers, at no charge, a product that is wanted and shares a ramp which is less than its range.</summary>
    private bool SharesRamp(int interval, int unit)
    {
        var widthMw = Problem.States[interval][unit].Limits.WidthMw;
        return ReserveOffers.Directions
            .Where(direction => (direction == ReserveDirection.Up ? Problem.Units[unit].RiseMw : Problem.Units[unit].FallMw) < widthMw)
            .SelectMany(direction => Problem.ReserveOffers.Of(interval, unit, direction))
            .Where(offer => moves.SharedSide[offer.Reserve] != 0 && offer.PricePerMwh == 0)
            .Any(offer => Problem.ReserveOffers.IsWanted(interval, offer.Reserve));
    }

    /// <summary>By resource, each with the sign of its direction.</summary>
    private ILookup<int, Term> SharingAwards(WindowProgram program, int interval) =>
        program.AwardsAt(interval).Where(award => moves.SharedSide[award.Reserve] != 0).ToLookup(
            award => award.Resource, award => new Term(program.FirstColumn(interval) + award.Column, moves.SharedSide[award.Reserve]));

    /// <summary>A goal with a given rest is solved only once, so it gets every row that could be broken.</summary>
    private IEnumerable<int> UnitsWithRows(Window window, int interval) => window switch
    {
        { PricedPoint: { } point } => Touched(point, interval),
        { Goal.Rest: { } rest } => Model.LayoutAt(interval).Units.Where(unit => Problem.IsRamped(interval, unit)
            && (interval == window.First
                ? moves.CanBreak(MwRange.Point(moves.OutputMw(rest.Before, unit)), window.Domain, interval, unit)
                : moves.CanBreak(window.Domain, interval, unit))),
        _ => pool.UnitsAt(interval),
    };

    /// <summary>The units whose ramp into the interval is met exactly or missed, and does not follow from their ranges.</summary>
    private IEnumerable<int> Touched(RelaxedPoint point, int interval) => moves.Exceeding(point, interval, -Problem.TouchingMw)
        .Select(ramp => ramp.Unit)
        .Where(unit => moves.CanBreak(point.Domain, interval, unit));
}
