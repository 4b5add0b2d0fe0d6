namespace Dispatch.Core.Solvers.Convex;

/// <summary>Holds a point's outputs against the ramps, and adds rows for those that are broken or soon will be.</summary>
internal static class RampScreen
{
    private const double NoticedMw = 1e-8;

    /// <returns>Whether any ramp without a row is broken.</returns>
    public static bool Screen(DispatchModel model, Goal goal, RelaxedPoint point)
    {
        var (problem, rows) = (model.Problem, model.Rows);
        List<(int Interval, int Unit, double Steps)> broken = [];
        for (var t = goal.First == 0 ? 0 : goal.First + 1; t < goal.End && goal.Penalty(Family.Ramps, t) > 0; t++)
        {
            var (nowMw, beforeMw) = (point.Points[t - goal.First].OutputMw, t == 0 ? null : point.Points[t - 1 - goal.First].OutputMw);
            foreach (var i in model.LayoutAt(t).Units)
            {
                var unit = problem.Units[i];
                var changeMw = nowMw[i] - (beforeMw?[i] ?? unit.PreviousMw ?? 0);
                var allowedMw = changeMw > 0 ? unit.RiseMw : unit.FallMw;
                if (Math.Abs(changeMw) > allowedMw + NoticedMw && problem.IsRamped(t, i) && !rows.RampsAt(t).Contains(i))
                {
                    broken.Add((t, i, Math.Abs(changeMw) / allowedMw));
                }
            }
        }

        // A unit that is held back will spread its move over as many intervals as it needs, before or after.
        foreach (var (interval, unit, steps) in broken)
        {
            var spread = (int)Math.Min(Math.Ceiling(steps), goal.Count);
            for (var t = Math.Max(goal.First, interval - spread); t <= Math.Min(goal.End - 1, interval + spread); t++)
            {
                if (t == interval || (t > 0 && problem.IsRamped(t, unit)))
                {
                    rows.AddRamp(t, unit);
                }
            }
        }

        return broken.Count > 0;
    }
}
