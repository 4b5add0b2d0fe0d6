using Dispatch.Core.Solvers.SingleBus.Curves;
using Dispatch.Core.Solvers.SingleBus.Schedules;

namespace Dispatch.Core.Solvers.SingleBus.Knapsack;

/// <summary>
/// A second bound for a bus without losses, by dynamic programming over the units' total output. Where many units are nearly alike, a
/// tree tries every choice of which ones run high, though those choices reach about the same totals. Here they merge.
/// </summary>
internal sealed class KnapsackSearch(Fleet fleet, Incumbent incumbent)
{
    /// <summary>The factor by which a pass is wider or finer than the last.</summary>
    private const double Growth = 4;

    /// <summary>The first tolerance, as a fraction of the allowance, unless the gap asked for permits a coarser one.</summary>
    private const double FirstFineness = 1.0 / 32;

    /// <summary>Infinite where no schedule exists.</summary>
    public double LowerBound { get; private set; } = double.NegativeInfinity;

    /// <summary>Set where no schedule exists.</summary>
    public Misses? Misses { get; private set; }

    /// <summary>Ends when the gap is closed or the program outgrows its memory.</summary>
    /// <param name="price">Any price gives a valid bound; the root's gives the fewest totals.</param>
    /// <returns>
    /// At each of its frequent pauses, the work done since the last, in units of about the time that merging one piece takes.
    /// </returns>
    public IEnumerable<long> Run(double price) => TestFeasibility().Concat(RunPasses(new ReducedCosts(fleet, price)));

    private IEnumerable<long> TestFeasibility()
    {
        // Units without a gap come first, since their width closes the gaps of the others.
        var totals = new ReachableTotals(fleet);
        foreach (var unit in Enumerable.Range(0, fleet.Count).OrderBy(fleet.HasGap))
        {
            if (incumbent.Exists || !totals.TryAdd(unit))
            {
                yield break;
            }

            yield return totals.RangeCount;
        }

        Misses = totals.MissesOfDemand();
        LowerBound = Misses is null ? LowerBound : double.PositiveInfinity;
    }

    private IEnumerable<long> RunPasses(ReducedCosts costs)
    {
        var gapTolerance = incumbent.AllowedGap(costs.Floor);
        var allowance = gapTolerance;
        var refinement = Growth;
        while (LowerBound < incumbent.Cutoff)
        {
            // Just past the cutoff, so that a pass that finds nothing closes the gap in spite of rounding.
            allowance = incumbent.Exists ? incumbent.Cutoff - costs.Floor + gapTolerance / 4 : Growth * allowance;
            var tolerance = Math.Max(FirstFineness * allowance, gapTolerance) / refinement;
            if (!(tolerance > costs.Rounding) || !double.IsFinite(allowance))
            {
                yield break;
            }

            var pass = new KnapsackPass(costs, allowance, tolerance);
            foreach (var work in pass.Run())
            {
                yield return work;
            }

            if (pass.LowerBound is not { } bound)
            {
                yield break;
            }

            LowerBound = Math.Max(LowerBound, bound);
            if (pass.OutputMw is { } outputMw)
            {
                incumbent.OfferPolished(outputMw);
            }

            refinement *= incumbent.Exists ? Growth : 1;
        }
    }
}
