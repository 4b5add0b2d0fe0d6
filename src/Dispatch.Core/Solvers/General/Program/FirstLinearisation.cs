using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>Where the Newton steps of a window with curved rows begin.</summary>
internal static class FirstLinearisation
{
    /// <param name="last">[interval of the window]: its last solution, or else that of an interval like it, if there is one.</param>
    /// <param name="startMw">By interval: setpoints to take instead, if there are any.</param>
    public static Linearisation Of(Window window, IntervalPoint?[] last, Func<int, double[]?> startMw)
    {
        var model = window.Model;
        Dictionary<RowTag, double> multipliers = [];
        HashSet<Linearisation> copied = new(ReferenceEqualityComparer.Instance);
        foreach (var (t, point) in window.Intervals.Zip(last))
        {
            var guesses = point switch
            {
                null => model.Curved.SelectMany(component => component.FirstMultipliers(window, t)),
                { Linearisation: { Restores: false } like } when point.Interval != t => like.Multipliers
                    .Where(dual => dual.Key.Interval == point.Interval)
                    .Select(dual => new TaggedValue(dual.Key with { Interval = t }, dual.Value)),
                { Linearisation: { Restores: false } own } when copied.Add(own) =>
                    own.Multipliers.Select(dual => new TaggedValue(dual.Key, dual.Value)),
                _ => [],
            };
            foreach (var (tag, multiplier) in guesses)
            {
                multipliers[tag] = multiplier;
            }
        }

        var setpointsMw =
            window.Intervals.Zip(last, (t, point) => startMw(t) ?? (point is null ? GuessMw(window, t) : model.SetpointsMw(point)));
        return new Linearisation([.. setpointsMw]) { Multipliers = multipliers };
    }

    /// <summary>Each unit's share of demand by size, a guess at the flows, and no other power.</summary>
    private static double[] GuessMw(Window window, int interval)
    {
        var model = window.Model;
        var setpointsMw = new double[model.IsCurved.Length];
        var ranges = window.Domain[interval][..model.Problem.Units.Length];
        var aboveLeastMw = model.Problem.DemandMw[interval] - ranges.Sum(range => range.LowMw);
        var share = aboveLeastMw / (Tolerance.SamePoint + ranges.Sum(range => range.WidthMw));
        foreach (var (unit, range) in ranges.Index())
        {
            setpointsMw[unit] = range.LowMw + share * range.WidthMw;
        }

        // Where lines may waste power, tangents at a rough guess make the first program several times as slow as those of an idle grid.
        if (model.CurvedInFlows is { } losses && !window.Goal.AllowsWaste)
        {
            losses.FirstFlowsMw(interval).CopyTo(setpointsMw, model.FirstSetpointOf(losses));
        }

        return setpointsMw;
    }
}
