using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Program;

internal readonly record struct Narrowing(int Interval, int Setpoint, MwRange Range);

/// <summary>A setpoint's range in one interval, divided into the values up to BelowMw and those from AboveMw on.</summary>
/// <param name="DepthMw">How far the relaxed point is from the nearer side.</param>
internal readonly record struct BranchingPoint(
    int Interval, int Setpoint, double BelowMw, double AboveMw, bool PrefersLower, double DepthMw = 0)
{
    public Narrowing Preferred => Side(PrefersLower);

    public Narrowing Other => Side(!PrefersLower);

    public Narrowing Side(bool lower) =>
        new(Interval, Setpoint, lower ? new MwRange(double.NegativeInfinity, BelowMw) : new MwRange(AboveMw, double.PositiveInfinity));
}

/// <summary>
/// The range of each setpoint in each interval: one node of a search. The ends of a unit's range are within its <see cref="Reach"/>.
/// It never changes, and shares the intervals that it leaves alone with the domain that it was narrowed from.
/// </summary>
internal sealed class Domain
{
    private readonly DispatchProblem problem;
    private readonly MwRange[][] ranges;
    private readonly int first;

    private Domain(DispatchProblem problem, Reach reach, int first, MwRange[][] ranges)
    {
        this.problem = problem;
        this.first = first;
        this.ranges = ranges;
        Reach = reach;
    }

    public Reach Reach { get; }

    /// <summary>[setpoint].</summary>
    public MwRange[] this[int interval] => ranges[interval - first];

    /// <summary>The whole domain of a goal that begins the horizon.</summary>
    /// <param name="reach">The goal's own, and not blocked.</param>
    public static Domain Of(DispatchModel model, Goal goal, Reach reach)
    {
        var ranges = new MwRange[goal.End][];
        for (var t = 0; t < ranges.Length; t++)
        {
            ranges[t] = model.Branched.Select(component => component.RootRanges(reach, t)).Aggregate((all, more) => [.. all, .. more]);
        }

        var domain = new Domain(model.Problem, reach, 0, ranges);
        return domain.Narrowed(model.Components.SelectMany(component => component.ImpliedRanges(domain, goal))) ?? domain;
    }

    public Domain Within(Goal goal) => new(problem, Reach, goal.First, ranges[(goal.First - first)..(goal.End - first)]);

    /// <returns>Null where that leaves a setpoint no value.</returns>
    public Domain? Narrowed(params IEnumerable<Narrowing> narrowings)
    {
        var narrowed = new Domain(problem, Reach, first, [.. ranges]);
        return narrowings.All(narrowing => narrowed.TryNarrow(narrowing, parent: this)) ? narrowed : null;
    }

    private bool TryNarrow(Narrowing narrowing, Domain parent)
    {
        var (t, setpoint, wanted) = narrowing;
        var old = this[t][setpoint];
        var isUnit = setpoint < problem.Units.Length;

        // A branch must leave out exactly what it says, so a near miss is forgiven only where nothing would be left.
        var narrowed = !isUnit ? old.Within(wanted, Tolerance.NearMiss)
            : Reach.Narrow(t, setpoint, old, wanted, 0) ?? Reach.Narrow(t, setpoint, old, wanted, Tolerance.NearMiss);
        if (narrowed is not { } range)
        {
            return false;
        }

        Set(t, setpoint, range, parent);
        return !isUnit || (TrySpread(t, setpoint, 1, parent) && TrySpread(t, setpoint, -1, parent));
    }

    /// <summary>Passes a narrowing along the unit's ramps, one way, until it has no more effect.</summary>
    private bool TrySpread(int from, int unit, int step, Domain parent)
    {
        var data = problem.Units[unit];
        for (var t = from + step; t >= first && t < first + ranges.Length && Reach.IsTied(Math.Max(t, t - step), unit); t += step)
        {
            var neighbour = this[t - step][unit];
            var range = Reach.NarrowByRamp(t, unit, this[t][unit], step > 0 ? data.After(neighbour) : data.Before(neighbour));
            if (range is null || range == this[t][unit])
            {
                return range is not null;
            }

            Set(t, unit, range.Value, parent);
        }

        return true;
    }

    private void Set(int t, int setpoint, MwRange range, Domain parent)
    {
        if (this[t][setpoint] != range)
        {
            ranges[t - first] = this[t] == parent[t] ? [.. this[t]] : this[t];
            this[t][setpoint] = range;
        }
    }
}
