using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;

namespace Dispatch.Core.Solvers.Annealing.Search;

/// <summary>
/// Looks for the cheapest plan in generations. In each, one annealer goes on from the best plan while the others start afresh,
/// and the new best is spliced from all that they and their forerunners found. The answer does not depend on the threads.
/// </summary>
/// <param name="startMw">[interval][unit]; null where there is no guess.</param>
/// <param name="onBetter">Sees, on any thread, each plan that may be the best so far.</param>
internal sealed class PlanSearch(AnnealingProblem model, double[][]? startMw, SolverSettings settings, Action<Plan>? onBetter)
{
    private const int Annealers = 4;
    private const int KeptPlans = 32;
    private const int LeastIdleGenerations = 8;

    private readonly Random seeds = new((int)(settings.Seed % int.MaxValue));
    private List<Plan> kept = [];
    private int lastBetterGeneration;

    public Plan Best { get; private set; } = Plan.Near(model, startMw);

    /// <summary>How many have been run.</summary>
    public int Generation { get; private set; }

    /// <summary>Whether it has now gone on in vain for much longer than it took to find the best plan.</summary>
    public bool IsExhausted => Generation - lastBetterGeneration >= Math.Max(LeastIdleGenerations, 3 * lastBetterGeneration);

    /// <summary>Makes the start meet demand, where single units can.</summary>
    public void Balance(SolveControl control) => Offer(new Annealer(model, seeds.Next(), control).Balance(Best));

    /// <summary>The first generation only settles the start, so that there is soon a good plan.</summary>
    public void RunGeneration(SolveControl control)
    {
        int[] annealerSeeds = [.. Enumerable.Range(0, Generation == 0 ? 1 : Annealers).Select(_ => seeds.Next())];
        var settled = WorkerPool.Map(annealerSeeds.Length, settings.Threads, k =>
        {
            var annealer = new Annealer(model, annealerSeeds[k], control);
            return annealer.Settle(k == 0 ? Best : annealer.Melt(Best), onBetter);
        });
        Generation++;
        kept = [.. kept.Concat(settled).DistinctBy(plan => plan.CostPerHour).OrderBy(plan => plan.CostPerHour).Take(KeptPlans)];
        Offer(Splice.Of(model, [Best, .. control.ShouldStop ? settled : [.. settled, .. kept]]));
    }

    public void Offer(Plan plan)
    {
        if (plan.IsCheaperThan(Best))
        {
            Best = plan;
            lastBetterGeneration = Generation;
        }

        onBetter?.Invoke(Best);
    }
}
