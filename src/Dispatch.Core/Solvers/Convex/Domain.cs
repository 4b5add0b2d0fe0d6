using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Convex.Diagnostics;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Quadratic;

namespace Dispatch.Core.Solvers.Convex;

/// <param name="Plant">A unit's index, or the number of units plus a store's.</param>
internal readonly record struct Narrowing(int Interval, int Plant, MwRange Range);

/// <summary>
/// The range of each unit's and store's output in each interval, with ends that lie in no zone and that hard ramps can reach.
/// It never changes, and shares the intervals that it leaves alone with the domain that it was narrowed from.
/// </summary>
internal sealed class Domain
{
    /// <summary>A zone's edge this close to the end of a range is taken to be within it.</summary>
    private const double RoundingMw = 1e-9;

    private readonly DispatchProblem problem;
    private readonly MwRange[][] ranges;
    private readonly int first;

    /// <summary>The ramps into the intervals before this one are hard.</summary>
    private readonly int hardRampsEnd;

    private Domain(DispatchProblem problem, int first, MwRange[][] ranges, int hardRampsEnd) =>
        (this.problem, this.first, this.ranges, this.hardRampsEnd) = (problem, first, ranges, hardRampsEnd);

    /// <summary>[plant].</summary>
    public MwRange[] this[int interval] => ranges[interval - first];

    /// <summary>
    /// The domain of a goal that begins the horizon; or null, with the units that have no allowed output in the first that fails.
    /// </summary>
    public static Domain? Of(DispatchProblem problem, Goal goal, out List<Diagnosis> blocked)
    {
        var end = goal.End;
        var hardRampsEnd = goal.Prices.RampExcessPerMwh is not null ? 0 : goal.Loosened == Family.Ramps ? end - 1 : end;
        var domain = new Domain(problem, 0, new MwRange[end][], hardRampsEnd);
        MwRange[] stores = [.. problem.Scenario.Stores.Select(store => new MwRange(-store.MaxChargeMw, store.MaxDischargeMw))];
        blocked = [];
        for (var t = 0; t < end && blocked.Count == 0; t++)
        {
            var row = domain.ranges[t] = new MwRange[problem.Units.Length + stores.Length];
            stores.CopyTo(row, problem.Units.Length);
            for (var i = 0; i < problem.Units.Length; i++)
            {
                var state = problem.States[t][i];
                var (limits, reach) = (new MwRange(state.MinMw, state.MaxMw), domain.ReachFromBefore(t, i));
                if (state.Online && domain.Intersect(i, limits, reach) is { } range)
                {
                    row[i] = range;
                }
                else if (state.Online)
                {
                    blocked.Add(Findings.BlockedUnit(problem.Units[i], t, limits, reach));
                }
            }
        }

        for (var t = end - 2; t >= 0 && blocked.Count == 0; t--)
        {
            for (var i = 0; i < problem.Units.Length; i++)
            {
                if (domain.IsTied(t + 1, i))
                {
                    domain[t][i] = domain.Intersect(i, domain[t][i], domain.ReachFromAfter(t, i)) ?? domain[t][i];
                }
            }
        }

        return blocked.Count == 0 ? domain : null;
    }

    public Domain Within(Goal goal) => new(problem, goal.First, ranges[(goal.First - first)..(goal.End - first)], hardRampsEnd);

    /// <returns>Null where that leaves a unit no output.</returns>
    public Domain? Narrowed(params IEnumerable<Narrowing> narrowings)
    {
        var narrowed = new Domain(problem, first, [.. ranges], hardRampsEnd);
        return narrowings.All(narrowing => narrowed.TryNarrow(narrowing, parent: this)) ? narrowed : null;
    }

    /// <summary>Whether the unit's ranges allow a change into this interval that its ramp does not.</summary>
    public bool CanBreakRamp(int interval, int unit)
    {
        var (before, now, data) = (this[interval - 1][unit], this[interval][unit], problem.Units[unit]);
        return now.HighMw - before.LowMw > data.RiseMw + RoundingMw || before.HighMw - now.LowMw > data.FallMw + RoundingMw;
    }

    private bool TryNarrow(Narrowing narrowing, Domain parent)
    {
        var (t, plant, wanted) = narrowing;
        var old = this[t][plant];
        var (lowMw, highMw) = (Math.Max(old.LowMw, wanted.LowMw), Math.Min(old.HighMw, wanted.HighMw));
        if (lowMw > highMw + StandardForm.ForgivenMiss || Intersect(plant, wanted, old) is not { } range)
        {
            return false;
        }

        Set(t, plant, range, parent);
        return plant >= problem.Units.Length || (TrySpread(t, plant, 1, parent) && TrySpread(t, plant, -1, parent));
    }

    /// <summary>Passes a narrowing along the unit's ramps, one way, until it has no more effect.</summary>
    private bool TrySpread(int from, int unit, int step, Domain parent)
    {
        for (var t = from + step; t >= first && t < first + ranges.Length && IsTied(Math.Max(t, t - step), unit); t += step)
        {
            var range = Intersect(unit, this[t][unit], step > 0 ? ReachFromBefore(t, unit) : ReachFromAfter(t, unit));
            if (range is null || range == this[t][unit])
            {
                return range is not null;
            }

            Set(t, unit, range.Value, parent);
        }

        return true;
    }

    private void Set(int t, int plant, MwRange range, Domain parent)
    {
        if (this[t][plant] != range)
        {
            ranges[t - first] = this[t] == parent[t] ? [.. this[t]] : this[t];
            this[t][plant] = range;
        }
    }

    private bool IsTied(int t, int unit) => t < hardRampsEnd && problem.IsRamped(t, unit);

    private MwRange ReachFromBefore(int t, int i)
    {
        if (!IsTied(t, i))
        {
            return new MwRange(double.NegativeInfinity, double.PositiveInfinity);
        }

        var unit = problem.Units[i];
        var before = t == 0 && unit.PreviousMw is { } previousMw ? new MwRange(previousMw, previousMw) : this[t - 1][i];
        return new MwRange(before.LowMw - unit.FallMw, before.HighMw + unit.RiseMw);
    }

    private MwRange ReachFromAfter(int t, int i) =>
        new(this[t + 1][i].LowMw - problem.Units[i].RiseMw, this[t + 1][i].HighMw + problem.Units[i].FallMw);

    /// <summary>The allowed part of a range that is within reach. A near miss is forgiven, and gives the range's nearer end.</summary>
    private MwRange? Intersect(int plant, MwRange range, MwRange reach)
    {
        var (lowMw, highMw) = (Math.Max(range.LowMw, reach.LowMw), Math.Min(range.HighMw, reach.HighMw));
        if (lowMw > highMw + StandardForm.ForgivenMiss)
        {
            return null;
        }

        if (lowMw > highMw)
        {
            lowMw = highMw = reach.LowMw > range.HighMw ? range.HighMw : range.LowMw;
        }

        foreach (var zone in plant < problem.Units.Length ? problem.Units[plant].Zones : [])
        {
            if (lowMw > zone.LowMw && lowMw < zone.HighMw)
            {
                lowMw = lowMw - zone.LowMw <= RoundingMw ? zone.LowMw : zone.HighMw;
            }

            if (highMw > zone.LowMw && highMw < zone.HighMw)
            {
                highMw = zone.HighMw - highMw <= RoundingMw ? zone.HighMw : zone.LowMw;
            }
        }

        return lowMw <= highMw ? new MwRange(lowMw, highMw) : null;
    }
}
