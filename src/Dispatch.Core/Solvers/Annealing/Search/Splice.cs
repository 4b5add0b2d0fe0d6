using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.Annealing.Search;

/// <summary>
/// The cheapest plan made of given plans' rows: a shortest path that may cross from one to another wherever the ramps allow.
/// </summary>
internal static class Splice
{
    public static Plan Of(AnnealingProblem model, IReadOnlyList<Plan> plans)
    {
        List<Step> steps = [];
        for (var t = 0; t < model.IntervalCount; t++)
        {
            var before = steps;
            steps = [];
            foreach (var plan in plans)
            {
                var row = plan.Rows[t];
                if (!steps.Exists(step => step.PlanInterval == row))
                {
                    // The steps are sorted by cost, and a plan's own row before is among them, so the first that fits is the best.
                    var from = before.Find(step => step.PlanInterval == plan.Rows[t - 1] || KeepsRamps(model, t, step.PlanInterval, row));
                    steps.Add(new Step(row, row.CostPerHour + (from?.CostPerHour ?? 0), from));
                }
            }

            steps.Sort((a, b) => a.CostPerHour.CompareTo(b.CostPerHour));
        }

        var rows = new PlanInterval[model.IntervalCount];
        var last = (Step?)steps[0];
        for (var t = rows.Length - 1; last is not null; t--, last = last.From)
        {
            rows[t] = last.PlanInterval;
        }

        return new Plan(rows);
    }

    private static bool KeepsRamps(AnnealingProblem model, int t, PlanInterval before, PlanInterval row)
    {
        foreach (var i in model.MovableUnits)
        {
            var corridor = model.Tracks[i].Corridor;
            var riseMw = row.OutputMw[i] - before.OutputMw[i];
            if (riseMw > corridor.RiseMw[t] + Tolerance.SamePoint || -riseMw > corridor.FallMw[t] + Tolerance.SamePoint)
            {
                return false;
            }
        }

        return true;
    }

    private sealed record Step(PlanInterval PlanInterval, double CostPerHour, Step? From);
}
