using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Search;

/// <summary>
/// Makes a schedule of a point that still breaks rows. It walks forwards, keeps what fits, and dispatches each other interval from where
/// the one before has left off. Where that is too late to get ready, it goes back twice as far.
/// </summary>
/// <param name="relaxed">It has a point for every interval of the horizon.</param>
internal sealed class ForwardRepair(DispatchModel model, RelaxedPoint relaxed)
{
    private const int MostIntervalsBack = 64;

    /// <summary>Keeping to the plan is worth this many times the dearest offer.</summary>
    private const double GuideFactor = 10;

    private readonly Goal whole = model.WholeGoal;
    private readonly UnitCosts costs = new(model, model.WholeGoal, relaxed.Domain.Reach);
    private readonly TotalsPlan plan = new(model, relaxed);

    private readonly double guidePricePerMwh = GuideFactor * model.Problem.States[0]
        .Select(state => Math.Abs(CostPiece.SmoothSlopeAt(state.Cost, state.MaxMw))).Append(1).Max();

    /// <summary>Unless stores or totals tie all intervals, stretches are walked side by side, and then only their seams are left.</summary>
    /// <returns>Null where no schedule is found.</returns>
    public RelaxedPoint? Repair()
    {
        var windows = model.TiesAllIntervals
            ? relaxed.Windows
            : [.. Stretches.Map(model, relaxed.Windows, window => window.Points.Length, own => Walk(own) ?? own).SelectMany(own => own)];
        return Walk(windows) is { } walked ? new RelaxedPoint(model, relaxed.Domain, walked, RelaxedStatus.Solved) : null;
    }

    private List<WindowSolution>? Walk(IReadOnlyList<WindowSolution> windows)
    {
        var first = windows[0].Points[0].Interval;
        List<Step> steps = [];
        foreach (var window in windows)
        {
            if (!model.TiesAllIntervals && Fits(window, steps))
            {
                Append(steps, window);
            }
            else if (!Array.TrueForAll(window.Points, point => TryDispatch(steps, first, point.Interval)))
            {
                return null;
            }
        }

        return steps.ConvertAll(step => step.Window);
    }

    private bool Fits(WindowSolution window, List<Step> steps)
    {
        var before = steps.Count > 0 ? steps[^1].Last : null;
        switch (window.Source?.Program.Window.Goal)
        {
            // It has not been held against the lines.
            case { IsUntied: true }:
                return false;
            case { Rest: { } rest } when rest.Before == before:
                return true;

            // It may have been charged for its ramp from another point.
            case { Rest: not null } when window.Misses.Count > 0:
                return false;
        }

        foreach (var point in window.Points)
        {
            var isAtOdds = (before is not null || point.Interval == 0)
                && Array.Exists(model.Components, component => component.AreAtOdds(whole, before, point));
            if (isAtOdds || !point.IsAllowed || !point.HadInnerRows)
            {
                return false;
            }

            before = point;
        }

        return true;
    }

    /// <param name="first">Where the walk began.</param>
    private bool TryDispatch(List<Step> steps, int first, int interval)
    {
        for (var back = 1; back <= MostIntervalsBack && back < 2 * (interval + 1 - first); back *= 2)
        {
            while (steps.Count > 0 && steps[^1].Last.Interval > interval - back)
            {
                steps.RemoveAt(steps.Count - 1);
            }

            var (before, used) = steps.Count > 0 ? (steps[^1].Last, steps[^1].Used) : (null, plan.Nothing);
            var rest = new RestOfHorizon(before, plan.Outside(used, interval + 1), guidePricePerMwh);
            if (Dispatch(whole with { First = before?.Interval + 1 ?? first, End = interval + 1, Rest = rest }) is { } window)
            {
                Append(steps, window);
                return true;
            }
        }

        return false;
    }

    /// <summary>A store or a link that wastes power is held to one direction. Zones are left to the searches.</summary>
    private WindowSolution? Dispatch(Goal goal)
    {
        var relaxation = new ConvexRelaxation(model, goal, costs) { Hint = relaxed.At };
        var domain = relaxed.Domain.Within(goal);
        var point = relaxation.Solve(domain);
        while (point is { Status: RelaxedStatus.Solved, IsFeasible: false }
            && point.Breaches().All(breach => breach.Setpoint >= model.Problem.Units.Length)
            && domain.Narrowed(point.Breaches().Select(breach => breach.Preferred)) is { } narrowed)
        {
            point = relaxation.Solve(domain = narrowed);
        }

        return point.IsFeasible ? point.Windows[0] : null;
    }

    private void Append(List<Step> steps, WindowSolution window) =>
        steps.Add(new Step(window, window.Points.Aggregate(steps.Count > 0 ? steps[^1].Used : plan.Nothing, plan.Add)));

    /// <param name="Used">Of the totals, by the end of the window.</param>
    private sealed record Step(WindowSolution Window, double[][] Used)
    {
        public IntervalPoint Last => Window.Points[^1];
    }
}
