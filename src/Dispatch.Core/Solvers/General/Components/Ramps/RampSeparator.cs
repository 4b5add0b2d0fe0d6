using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.General.Components.Ramps;

/// <summary>Adds rows for the broken ramps, and says which intervals the rows tie.</summary>
internal sealed class RampSeparator(Component owner, DispatchModel model, Goal goal, RampMoves moves, RampRowPool pool) : ISeparator
{
    /// <summary>From this many outputs on, a window is worth cutting where its ramps are slack.</summary>
    private const int LongWindow = 2000;

    private const int NearIntervals = 3;

    /// <summary>Over intervals this long a ramp ties only a few, so spare rows cost the simplex method less than a round.</summary>
    private const double LongIntervalHours = 0.5;

    /// <summary>[unit]: the rounds in which it broke a ramp.</summary>
    private readonly int[] roundsBroken = new int[model.Problem.Units.Length];

    /// <summary>The intervals whose rows from the one before are left out for now, and those where that has failed.</summary>
    private readonly HashSet<int> cut = [];
    private readonly HashSet<int> rejoined = [];
    private int rounds;

    public bool Ties(Domain domain, int interval) =>
        goal.Penalty(Family.Ramps, interval) > 0 && !cut.Contains(interval)
        && pool.UnitsAt(interval).Any(unit => moves.CanBreak(domain, interval, unit));

    public Separation Separate(RelaxedPoint point, IReadOnlyList<IntervalPoint> changed)
    {
        var broken = Broken(point);
        rejoined.UnionWith(broken.Select(ramp => ramp.Interval).Where(cut.Contains));
        foreach (var unit in broken.Select(ramp => ramp.Unit).Distinct())
        {
            roundsBroken[unit]++;
        }

        foreach (var window in broken.Count == 0 || model.TiesAllIntervals ? [] : point.Windows)
        {
            CutWhereSlack(window);
        }

        broken.ForEach(ramp => AddRowsAround(ramp.Interval, ramp.Unit, ramp.MoveMw));
        var areRowsCheap = model.Problem.IntervalHours >= LongIntervalHours && point.Windows.All(window => window.IsVertex);
        if (broken.Count > 0 && (++rounds > 1 || areRowsCheap))
        {
            AddNearRows(point, [.. broken.Select(ramp => ramp.Interval).Distinct()], ofEveryUnit: areRowsCheap);
        }

        return broken.Count > 0 ? Separation.RowsAdded : Separation.Satisfied;
    }

    /// <summary>
    /// A unit that is held back spreads its move over as many intervals as it needs, before or after. One that keeps breaking its
    /// ramp at the ends of its rows gets twice as many each time.
    /// </summary>
    private void AddRowsAround(int interval, int unit, double moveMw)
    {
        var data = model.Problem.Units[unit];
        var intervalsNeeded = Math.Ceiling(Math.Abs(moveMw) / (moveMw > 0 ? data.RiseMw : data.FallMw));
        var spread = (int)Math.Min(Math.ScaleB(intervalsNeeded, roundsBroken[unit] - 1), goal.Count);
        for (var t = Math.Max(goal.First, interval - spread); t <= Math.Min(goal.End - 1, interval + spread); t++)
        {
            if (t == interval || (t > 0 && model.Problem.IsRamped(t, unit)))
            {
                pool.Add(t, unit);
            }
        }

        cut.Remove(interval);
    }

    /// <summary>What a unit that is held back leaves undone falls to others, so their ramps about those intervals break next.</summary>
    private void AddNearRows(RelaxedPoint point, int[] brokenIntervals, bool ofEveryUnit)
    {
        var nearby = brokenIntervals.SelectMany(t => Enumerable.Range(t - NearIntervals, 2 * NearIntervals + 1)).Distinct();
        foreach (var t in nearby.Where(t => t > goal.First && t < goal.End))
        {
            var (before, now) = (point.At(t - 1), point.At(t));
            foreach (var unit in now.Layout.Units)
            {
                var isLikely = ofEveryUnit || roundsBroken[unit] > 0
                    || Math.Abs(now.OutputMw[unit] - before.OutputMw[unit]) > Tolerance.AtLimit;
                if (isLikely && model.Problem.IsRamped(t, unit) && moves.CanBreak(point.Domain, t, unit))
                {
                    pool.Add(t, unit);
                }
            }
        }
    }

    /// <summary>Later rounds then solve only the pieces in which something has changed.</summary>
    private void CutWhereSlack(WindowSolution window)
    {
        if (window.Points.Sum(point => point.Curves.Length) >= LongWindow)
        {
            var binding = window.Binding.Where(dual => dual.Tag.Owner == owner).Select(dual => dual.Tag.Interval);
            cut.UnionWith(window.Points.Skip(1).Select(point => point.Interval).Except(binding).Where(t => !rejoined.Contains(t)));
        }
    }

    /// <summary>The broken ramps that the programs did not have.</summary>
    private List<(int Interval, int Unit, double MoveMw)> Broken(RelaxedPoint point)
    {
        List<(int, int, double)> broken = [];
        for (var t = goal.First == 0 ? 0 : goal.First + 1; t < goal.End && goal.Penalty(Family.Ramps, t) > 0; t++)
        {
            foreach (var (unit, moveMw) in moves.Exceeding(point, t, Tolerance.Violation))
            {
                if (cut.Contains(t) || !pool.Has(t, unit))
                {
                    broken.Add((t, unit, moveMw));
                }
            }
        }

        return broken;
    }
}
