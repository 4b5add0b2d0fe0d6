using Dispatch.Core.Solvers.Convex.Stretches;

namespace Dispatch.Core.Solvers.Convex;

/// <summary>
/// Holds a point's outputs against the ramps, adds rows for those that are broken, and says which intervals the rows tie.
/// </summary>
internal sealed class RampScreen(DispatchModel model, Goal goal)
{
    private const double NoticedMw = 1e-8;

    /// <summary>From this many outputs on, a stretch is worth cutting where its ramps are slack.</summary>
    private const int LongStretch = 2000;

    /// <summary>[unit]: the rounds in which it broke a ramp.</summary>
    private readonly int[] offences = new int[model.Problem.Units.Length];

    /// <summary>The intervals whose rows from the one before are left out for now, and those where that has failed.</summary>
    private readonly HashSet<int> cut = [];
    private readonly HashSet<int> mended = [];

    /// <summary>Whether the interval must be solved together with the one before.</summary>
    public bool Ties(Domain domain, int interval) => goal.Penalty(Family.Ramps, interval) > 0
        && !cut.Contains(interval)
        && model.Rows.RampsAt(interval).Any(unit => domain.CanBreakRamp(interval, unit));

    /// <returns>Whether any ramp is broken that the programs did not have.</returns>
    public bool Screen(RelaxedPoint point)
    {
        var broken = Broken(point);
        mended.UnionWith(broken.Select(ramp => ramp.Interval).Where(cut.Contains));
        foreach (var unit in broken.Select(ramp => ramp.Unit).Distinct())
        {
            offences[unit]++;
        }

        foreach (var stretch in broken.Count == 0 || model.CouplesAllIntervals ? [] : point.Stretches)
        {
            CutWhereSlack(stretch);
        }

        // A unit that is held back spreads its move over as many intervals as it needs, before or after. One that keeps breaking
        // out at the ends of its rows gets twice as many each time.
        foreach (var (interval, unit, share) in broken)
        {
            var spread = (int)Math.Min(Math.ScaleB(Math.Ceiling(share), offences[unit] - 1), goal.Count);
            for (var t = Math.Max(goal.First, interval - spread); t <= Math.Min(goal.End - 1, interval + spread); t++)
            {
                if (t == interval || (t > 0 && model.Problem.IsRamped(t, unit)))
                {
                    model.Rows.AddRamp(t, unit);
                }
            }

            cut.Remove(interval);
        }

        return broken.Count > 0;
    }

    /// <summary>Later rounds then solve only the pieces in which something has changed.</summary>
    private void CutWhereSlack(StretchSolution stretch)
    {
        if (stretch.Points.Sum(point => point.Curves.Length) >= LongStretch)
        {
            var binding = stretch.Duals.Where(dual => dual.Tag.Role == RowRole.Ramp).Select(dual => dual.Tag.Interval);
            cut.UnionWith(stretch.Points.Skip(1).Select(point => point.Interval).Except(binding).Where(t => !mended.Contains(t)));
        }
    }

    /// <returns>With each, its change as a share of what the ramp allows.</returns>
    private List<(int Interval, int Unit, double Share)> Broken(RelaxedPoint point)
    {
        List<(int, int, double)> broken = [];
        for (var t = goal.First == 0 ? 0 : goal.First + 1; t < goal.End && goal.Penalty(Family.Ramps, t) > 0; t++)
        {
            var (nowMw, beforeMw) = (point.Points[t - goal.First].OutputMw, t == 0 ? null : point.Points[t - 1 - goal.First].OutputMw);
            foreach (var i in model.LayoutAt(t).Units)
            {
                var unit = model.Problem.Units[i];
                var changeMw = nowMw[i] - (beforeMw?[i] ?? unit.PreviousMw ?? 0);
                var allowedMw = changeMw > 0 ? unit.RiseMw : unit.FallMw;
                if (Math.Abs(changeMw) > allowedMw + NoticedMw && model.Problem.IsRamped(t, i)
                    && (cut.Contains(t) || !model.Rows.RampsAt(t).Contains(i)))
                {
                    broken.Add((t, i, Math.Abs(changeMw) / allowedMw));
                }
            }
        }

        return broken;
    }
}
