using Dispatch.Core.Solvers.Control;

namespace Dispatch.Core.Solvers.Annealing.Search;

/// <summary>Improves a plan in rounds: it heats a few units over a window of intervals, cools them, and keeps what got cheaper.</summary>
internal sealed class Annealer
{
    private const int GroupSize = 10;
    private const int ShortestWindow = 4;
    private const int NoisySweeps = 10;
    private const int QuietSweeps = 2;

    /// <summary>Noise as a multiple of the group's roughness. Each round starts anywhere in a wide range, since systems differ.</summary>
    private const double MostHeat = 4, LeastHeat = 0.5, FinalHeat = 0.15;

    /// <summary>How many times over rounds must cover every unit and interval in vain before a plan counts as settled.</summary>
    private const double Patience = 2;

    private readonly AnnealingProblem model;
    private readonly SolveControl control;
    private readonly Random random;
    private readonly PairResplit resplit;
    private readonly int[] units;

    public Annealer(AnnealingProblem model, int seed, SolveControl control)
    {
        this.model = model;
        this.control = control;
        random = new Random(seed);
        resplit = new PairResplit(model, random);
        units = [.. model.MovableUnits];
    }

    /// <summary>Has each unit in turn take over what it can from the slack.</summary>
    public Plan Balance(Plan plan)
    {
        foreach (var window in WholeHorizon().TakeWhile(_ => !plan.IsBalanced))
        {
            var working = new WorkingPlan(model, plan, window, units);
            foreach (var unit in units.TakeWhile(_ => !control.ShouldStop))
            {
                resplit.Apply(working, window, unit, model.Slack, noiseScalePerHour: 0);
            }

            plan = working.ToPlan();
        }

        return plan;
    }

    /// <summary>Heats and cools every unit in every interval, for better or worse, which gives a new start.</summary>
    public Plan Melt(Plan plan)
    {
        random.Shuffle(units);
        return units.Chunk(GroupSize)
            .SelectMany(_ => WholeHorizon(), (group, window) => (Group: group, IntervalRange: window))
            .TakeWhile(_ => !control.ShouldStop)
            .Aggregate(plan, (melted, part) => Cool(melted, part.IntervalRange, part.Group, MostHeat));
    }

    /// <summary>Runs rounds until they stop paying, or the job stops.</summary>
    /// <param name="onBetter">Sees each plan that is cheaper than the one before.</param>
    public Plan Settle(Plan plan, Action<Plan>? onBetter)
    {
        for (var coveredInVain = 0.0; coveredInVain < Patience && units.Length > 0 && !control.ShouldStop;)
        {
            random.Shuffle(units);
            var group = units[..Math.Min(units.Length, GroupSize)];
            var window = RandomWindow();
            var next = Splice.Of(model, [plan, Cool(plan, window, group, LogUniform(LeastHeat, MostHeat))]);
            coveredInVain += (double)group.Length / units.Length * window.Length / model.IntervalCount;
            if (next.IsCheaperThan(plan))
            {
                plan = next;
                coveredInVain = 0;
                onBetter?.Invoke(plan);
            }
        }

        return plan;
    }

    private Plan Cool(Plan plan, IntervalRange window, int[] group, double heat)
    {
        var working = new WorkingPlan(model, plan, window, group);
        var roughness = group.Average(unit => model.Roughness[unit]);
        int[] tracks = plan.IsBalanced ? group : [.. group, model.Slack];
        for (var sweep = 0; sweep < NoisySweeps + QuietSweeps; sweep++)
        {
            var noisePerHour = sweep < NoisySweeps ? roughness * heat * Math.Pow(FinalHeat / heat, (double)sweep / NoisySweeps) : 0;
            random.Shuffle(tracks);
            for (var a = 0; a < tracks.Length && !control.ShouldStop; a++)
            {
                for (var b = a + 1; b < tracks.Length; b++)
                {
                    // The slack is the higher number, and as track B it only follows.
                    resplit.Apply(working, window, Math.Min(tracks[a], tracks[b]), Math.Max(tracks[a], tracks[b]), noisePerHour);
                }
            }
        }

        return working.ToPlan();
    }

    /// <summary>A window may overhang the horizon before it is pushed back in, so that the ends get their share of rounds.</summary>
    private IntervalRange RandomWindow()
    {
        var count = model.IntervalCount;
        var length = Math.Min(count, (int)Math.Round(LogUniform(ShortestWindow, Math.Min(count, PairResplit.LongestWindow))));
        var first = Math.Clamp(random.Next(count) - length / 2, 0, count - length);
        return new IntervalRange(first, first + length);
    }

    private IEnumerable<IntervalRange> WholeHorizon() =>
        Enumerable.Range(0, model.IntervalCount).Chunk(PairResplit.LongestWindow)
            .Select(chunk => new IntervalRange(chunk[0], chunk[^1] + 1));

    private double LogUniform(double from, double to) => from * Math.Pow(to / from, random.NextDouble());
}
