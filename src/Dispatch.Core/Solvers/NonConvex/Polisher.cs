using Dispatch.Core.Solvers.Convex;
using Dispatch.Core.Solvers.Convex.Curves;
using Dispatch.Core.Solvers.Convex.Stretches;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.NonConvex;

/// <summary>
/// Finds the local optimum near given outputs: it holds their discrete choices, and solves with the costs' tangents until the
/// outputs stay put. The multipliers are then the prices for those choices.
/// </summary>
internal sealed class Polisher
{
    private const int MostSteps = 25;
    private const double SettledMw = 1e-7;

    private readonly DispatchModel model;
    private readonly Goal goal;
    private readonly Domain root;
    private readonly Relaxation relaxation;
    private readonly double[][] anchorMw;

    public Polisher(DispatchModel model, Goal goal, Domain root)
    {
        (this.model, this.goal, this.root) = (model, goal, root);
        anchorMw = [.. Enumerable.Repeat(Array.Empty<double>(), goal.Count)];
        var costs = new UnitCosts(model, goal);
        relaxation = new Relaxation(model, goal, costs)
        {
            Estimate = (t, unit, range) => costs.Near(t, unit, range, anchorMw[t - goal.First][unit]),
            Settles = goal == model.WholeGoal,
        };
    }

    /// <param name="outputMw">[interval of the goal][plant]. They need not be feasible.</param>
    /// <returns>Null where their choices allow no schedule.</returns>
    public RelaxedPoint? Polish(double[][] outputMw)
    {
        for (var k = 0; k < goal.Count; k++)
        {
            MoveAnchor(k, outputMw[k]);
        }

        var (domain, best) = (root, (RelaxedPoint?)null);
        for (var step = 0; step < MostSteps; step++)
        {
            var point = relaxation.Solve(domain);
            while (point is { Status: RelaxedStatus.Solved, IsFeasible: false } && WithOneMode(domain, point) is { } narrowed)
            {
                point = relaxation.Solve(domain = narrowed);
            }

            if (!point.IsFeasible)
            {
                break;
            }

            best = best is null || point.Objective <= best.Objective + 1e-11 * Math.Abs(best.Objective) ? point : best;
            if (!FollowTangents(point))
            {
                break;
            }
        }

        return best;
    }

    private void MoveAnchor(int k, double[] outputMw)
    {
        if (!anchorMw[k].AsSpan().SequenceEqual(outputMw))
        {
            anchorMw[k] = outputMw;
            relaxation.Forget(goal.First + k);
        }
    }

    /// <returns>Whether any output moved at which a tangent stands for the cost.</returns>
    private bool FollowTangents(RelaxedPoint point)
    {
        var moved = false;
        foreach (var (k, interval) in point.Points.Index())
        {
            if (model.LayoutAt(interval.Interval).Units.Index().Any(unit =>
                !interval.Curves[unit.Index].IsExact && Math.Abs(interval.OutputMw[unit.Item] - anchorMw[k][unit.Item]) > SettledMw))
            {
                MoveAnchor(k, point.PlantMw(interval));
                moved = true;
            }
        }

        return moved;
    }

    /// <summary>Holds each store that charges and discharges at once to what it does at the anchor.</summary>
    private Domain? WithOneMode(Domain domain, RelaxedPoint point)
    {
        Narrowing[] modes =
        [
            .. Branching.Breaches(model, point).Where(split => split.Plant >= model.Problem.Units.Length).Select(split => new Narrowing(
                split.Interval,
                split.Plant,
                anchorMw[split.Interval - goal.First][split.Plant] is var mw && (mw == 0 ? split.PrefersLower : mw < 0)
                    ? new MwRange(double.NegativeInfinity, 0)
                    : new MwRange(0, double.PositiveInfinity))),
        ];
        return modes.Length > 0 ? domain.Narrowed(modes) : null;
    }
}
