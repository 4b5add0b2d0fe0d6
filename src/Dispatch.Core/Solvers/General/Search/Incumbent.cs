using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.General.Search;

/// <summary>The best schedule known for a goal, and the ways to turn a relaxed point into a better one.</summary>
/// <param name="gapOf">For an objective, how far below it a bound may stay and still prove it optimal.</param>
internal sealed class Incumbent(DispatchModel model, Goal goal, Domain root, Func<double, double> gapOf)
{
    private const int MostDiveSolves = 200;

    private Polisher? polisher;

    public RelaxedPoint? Best { get; private set; }

    /// <summary>A point with the same discrete choices as the best, whose multipliers are its prices.</summary>
    public RelaxedPoint? Priced { get; private set; }

    /// <summary>The best's, unless a better schedule is known elsewhere.</summary>
    public double Objective { get; private set; } = double.PositiveInfinity;

    /// <summary>A bound that leaves nothing worth finding.</summary>
    public double Cutoff => double.IsFinite(Objective) ? Objective - gapOf(Objective) : Objective;

    public Action<RelaxedPoint>? OnImproved { get; init; }

    /// <summary>Notes the objective of a schedule that someone else holds.</summary>
    public void Know(double objective) => Objective = Math.Min(Objective, objective);

    /// <summary>Takes a feasible point whose multipliers are true prices already.</summary>
    public void TakeExact(RelaxedPoint point) => Take(point, point);

    /// <summary>Whether a point is at least as good as the best, but for rounding.</summary>
    public bool IsNoWorse(RelaxedPoint point) => point.Objective <= Objective + 10 * Tolerance.SameCost * Math.Abs(Objective);

    /// <summary>Polishes and keeps a feasible point that is better than the best.</summary>
    public void Offer(RelaxedPoint point)
    {
        if (!point.IsFeasible || !IsBetter(point))
        {
            return;
        }

        // The first schedule is worth having even if time runs out before it has prices.
        if (Best is null)
        {
            Take(point, priced: null);
        }

        var polished = Polish(point.SetpointsMw());
        Take(polished?.Objective <= point.Objective + 10 * Tolerance.SameCost * Math.Abs(point.Objective) ? polished : point, polished);
    }

    /// <summary>Keeps the local optimum near some outputs, if it is better than the best.</summary>
    /// <param name="outputMw">[interval of the goal][setpoint].</param>
    /// <returns>Whether there is one.</returns>
    public bool TryNear(double[][] outputMw)
    {
        var polished = Polish(outputMw);
        if (polished is not null && (IsBetter(polished) || (Priced is null && IsNoWorse(polished))))
        {
            Take(polished, polished);
        }

        return polished is not null;
    }

    /// <summary>
    /// Moves a relaxed point out of its zones and mixed storage modes, the shallowest half at a time, so that the rest can adapt.
    /// A batch that leaves no schedule is halved, and a single choice that does is reversed.
    /// </summary>
    public void Dive(ConvexRelaxation relaxation, Domain domain, RelaxedPoint point)
    {
        TryNear(point.SetpointsMw());
        var solves = 0;
        var batch = int.MaxValue;
        while (point is { Status: RelaxedStatus.Solved, IsFeasible: false } && solves++ < MostDiveSolves)
        {
            var breaches = point.Breaches().OrderBy(branching => branching.DepthMw).ToList();
            batch = Math.Min(batch, (breaches.Count + 1) / 2);
            var narrowed = domain.Narrowed(batch > 0 ? breaches.Take(batch).Select(branching => branching.Preferred) : [breaches[0].Other]);
            if (narrowed is not null && relaxation.Solve(narrowed, Cutoff) is { Status: RelaxedStatus.Solved } next)
            {
                domain = narrowed;
                point = next;
                batch = 2 * batch + 1;
            }
            else if (batch == 0)
            {
                return;
            }
            else
            {
                batch /= 2;
            }
        }

        Offer(point);
    }

    private bool IsBetter(RelaxedPoint point) => point.Objective + Tolerance.LeastGain * Math.Abs(point.Objective) < Objective;

    private RelaxedPoint? Polish(double[][] outputMw) => (polisher ??= new Polisher(model, goal, root)).Polish(outputMw);

    private void Take(RelaxedPoint point, RelaxedPoint? priced)
    {
        Best = point;
        Priced = priced;
        Objective = point.Objective;
        OnImproved?.Invoke(point);
    }
}
