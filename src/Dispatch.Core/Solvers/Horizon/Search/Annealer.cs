namespace Dispatch.Core.Solvers.Horizon.Search;

/// <summary>Improves a plan in rounds: it heats a few units over a stretch of intervals, cools them, and keeps what got cheaper.</summary>
internal sealed class Annealer
{
    private const int GroupSize = 10;
    private const int ShortestStretch = 4;
    private const int NoisySweeps = 10;
    private const int QuietSweeps = 2;

    /// <summary>Noise as a multiple of the group's roughness. Each round starts anywhere in a wide range, since systems differ.</summary>
    private const double MostHeat = 4, LeastHeat = 0.5, FinalHeat = 0.15;

    /// <summary>How many times over rounds must cover every unit and interval in vain before a plan counts as settled.</summary>
    private const double Patience = 2;

    private readonly Landscape landscape;
    private readonly SolveControl control;
    private readonly Random random;
    private readonly PairResplit resplit;
    private readonly int[] units;

    public Annealer(Landscape landscape, int seed, SolveControl control)
    {
        (this.landscape, this.control, random) = (landscape, control, new Random(seed));
        resplit = new PairResplit(landscape, random);
        units = [.. landscape.MovableUnits];
    }

    /// <summary>Has each unit in turn take over what it can from the slack.</summary>
    public Plan Balance(Plan plan)
    {
        foreach (var stretch in WholeHorizon().TakeWhile(_ => !plan.IsBalanced))
        {
            var draft = new Draft(landscape, plan, stretch, units);
            foreach (var unit in units.TakeWhile(_ => !control.ShouldStop))
            {
                resplit.Apply(draft, stretch, unit, landscape.Slack, noiseScalePerHour: 0);
            }

            plan = draft.ToPlan();
        }

        return plan;
    }

    /// <summary>Heats and cools every unit in every interval, for better or worse, which gives a new start.</summary>
    public Plan Melt(Plan plan)
    {
        random.Shuffle(units);
        return units.Chunk(GroupSize)
            .SelectMany(_ => WholeHorizon(), (group, stretch) => (Group: group, Stretch: stretch))
            .TakeWhile(_ => !control.ShouldStop)
            .Aggregate(plan, (melted, part) => Cool(melted, part.Stretch, part.Group, MostHeat));
    }

    /// <summary>Runs rounds until they stop paying, or the job stops.</summary>
    /// <param name="onBetter">Sees each plan that is cheaper than the one before.</param>
    public Plan Settle(Plan plan, Action<Plan>? onBetter)
    {
        for (var coveredInVain = 0.0; coveredInVain < Patience && units.Length > 0 && !control.ShouldStop;)
        {
            random.Shuffle(units);
            var (group, stretch) = (units[..Math.Min(units.Length, GroupSize)], RandomStretch());
            var next = Splice.Of(landscape, [plan, Cool(plan, stretch, group, LogUniform(LeastHeat, MostHeat))]);
            coveredInVain += (double)group.Length / units.Length * stretch.Length / landscape.IntervalCount;
            if (next.IsCheaperThan(plan))
            {
                (plan, coveredInVain) = (next, 0);
                onBetter?.Invoke(plan);
            }
        }

        return plan;
    }

    private Plan Cool(Plan plan, Stretch stretch, int[] group, double heat)
    {
        var draft = new Draft(landscape, plan, stretch, group);
        var roughness = group.Average(unit => landscape.Roughness[unit]);
        int[] tracks = plan.IsBalanced ? group : [.. group, landscape.Slack];
        for (var sweep = 0; sweep < NoisySweeps + QuietSweeps; sweep++)
        {
            var noisePerHour = sweep < NoisySweeps ? roughness * heat * Math.Pow(FinalHeat / heat, (double)sweep / NoisySweeps) : 0;
            random.Shuffle(tracks);
            for (var a = 0; a < tracks.Length && !control.ShouldStop; a++)
            {
                for (var b = a + 1; b < tracks.Length; b++)
                {
                    // The slack is the higher number, and as track B it only follows.
                    resplit.Apply(draft, stretch, Math.Min(tracks[a], tracks[b]), Math.Max(tracks[a], tracks[b]), noisePerHour);
                }
            }
        }

        return draft.ToPlan();
    }

    /// <summary>A stretch may overhang the horizon before it is pushed back in, so that the ends get their share of rounds.</summary>
    private Stretch RandomStretch()
    {
        var count = landscape.IntervalCount;
        var length = Math.Min(count, (int)Math.Round(LogUniform(ShortestStretch, Math.Min(count, PairResplit.LongestStretch))));
        var first = Math.Clamp(random.Next(count) - length / 2, 0, count - length);
        return new Stretch(first, first + length);
    }

    private IEnumerable<Stretch> WholeHorizon() =>
        Enumerable.Range(0, landscape.IntervalCount).Chunk(PairResplit.LongestStretch)
            .Select(chunk => new Stretch(chunk[0], chunk[^1] + 1));

    private double LogUniform(double from, double to) => from * Math.Pow(to / from, random.NextDouble());
}
