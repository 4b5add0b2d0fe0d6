namespace Dispatch.Core.Solvers.Horizon.Search;

/// <summary>
/// The cheapest plan made of given plans' rows: a shortest path that may cross from one to another wherever the ramps allow.
/// </summary>
internal static class Splice
{
    public static Plan Of(Landscape landscape, IReadOnlyList<Plan> plans)
    {
        List<Step> steps = [];
        for (var t = 0; t < landscape.IntervalCount; t++)
        {
            var before = steps;
            steps = [];
            foreach (var plan in plans)
            {
                var row = plan.Rows[t];
                if (!steps.Exists(step => step.Row == row))
                {
                    // The steps are sorted by cost, and a plan's own row before is among them, so the first that fits is the best.
                    var from = before.Find(step => step.Row == plan.Rows[t - 1] || KeepsRamps(landscape, t, step.Row, row));
                    steps.Add(new Step(row, row.CostPerHour + (from?.CostPerHour ?? 0), from));
                }
            }

            steps.Sort((a, b) => a.CostPerHour.CompareTo(b.CostPerHour));
        }

        var (rows, last) = (new Row[landscape.IntervalCount], (Step?)steps[0]);
        for (var t = rows.Length - 1; last is not null; t--, last = last.From)
        {
            rows[t] = last.Row;
        }

        return new Plan(rows);
    }

    private static bool KeepsRamps(Landscape landscape, int t, Row before, Row row)
    {
        foreach (var i in landscape.MovableUnits)
        {
            var (corridor, riseMw) = (landscape.Tracks[i].Corridor, row.OutputMw[i] - before.OutputMw[i]);
            if (riseMw > corridor.RiseMw[t] + Stage.RampRoundingMw || -riseMw > corridor.FallMw[t] + Stage.RampRoundingMw)
            {
                return false;
            }
        }

        return true;
    }

    private sealed record Step(Row Row, double CostPerHour, Step? From);
}
