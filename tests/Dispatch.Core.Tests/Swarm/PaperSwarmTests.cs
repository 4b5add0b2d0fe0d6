using System.Runtime.Intrinsics;
using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Swarm.Lanes;
using Dispatch.Core.Solvers.Swarm.Motion;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.Swarm;

/// <summary>
/// The vector code against the paper's equations, written out plainly for one particle at a time on the same random words.
/// </summary>
public sealed class PaperSwarmTests
{
    private const long Seed = 11;

    private static readonly SolverOptions PapersConstants = Swarms.Penalty with
    {
        Seed = Seed,
        Particles = 13,
        Iterations = 25,
        CognitiveWeight = 2.05,
        SocialWeight = 2.05,
        InertiaStart = 1.1,
        InertiaEnd = 0.8,
        MaxVelocityFraction = 0.2,
        BoundStepFraction = 0.01,
        BalancePenalty = 50,
        ZonePenalty = 1,
        GaussianStdDev = 1,
        ChaosStart = 0.48,
        ChaosControl = 4,
    };

    /// <summary>The sources are uniform, Gaussian or chaotic, as in the paper's eqs. 9 and 13 to 19.</summary>
    public static TheoryData<int, string> Types =>
        new() { { 1, "UU" }, { 2, "GU" }, { 3, "UG" }, { 4, "GG" }, { 5, "UC" }, { 6, "CU" }, { 7, "GC" }, { 8, "CG" } };

    [Theory]
    [MemberData(nameof(Types))]
    public void With_its_defaults_each_variant_flies_as_the_paper_says(int variant, string sources)
    {
        var result = Swarms.Solve("coelho-15", Swarms.Penalty with { Seed = Seed, Particles = 13, Iterations = 25, Variant = variant });

        AssertSameCurve(Fly(PapersConstants, sources), result.Swarm!.Convergence);
    }

    [Fact]
    public void Every_constant_can_be_changed()
    {
        var options = PapersConstants with
        {
            Variant = 7,
            CognitiveWeight = 1.2,
            SocialWeight = 1.7,
            InertiaStart = 0.9,
            InertiaEnd = 0.3,
            MaxVelocityFraction = 0.45,
            BoundStepFraction = 0.1,
            BalancePenalty = 3,
            ZonePenalty = 700,
            GaussianStdDev = 0.3,
            ChaosStart = 0.1,
            ChaosControl = 3.9,
        };

        AssertSameCurve(Fly(options, "GC"), Swarms.Solve("coelho-15", options).Swarm!.Convergence);
    }

    private static void AssertSameCurve(List<double> expected, IReadOnlyList<double> actual)
    {
        Assert.True(expected.Distinct().Count() > 3, "The swarm must improve for the comparison to mean anything.");
        Assert.Equal(expected, actual, (first, second) => Math.Abs(first - second) <= 1e-8 * first);
    }

    private static List<double> Fly(SolverOptions options, string sources)
    {
        var request = Requests.BuiltIn("coelho-15").Request;
        var swarm = Enumerable.Range(0, options.Particles!.Value).Select(index => new Particle(request, options, index)).ToList();
        List<double> curve = [];
        for (var t = 1; t <= options.Iterations; t++)
        {
            var inertia = options.InertiaStart - (options.InertiaStart - options.InertiaEnd) / options.Iterations * t;
            var swarmBest = swarm.MinBy(particle => particle.BestFitness)!.Best;
            swarm.ForEach(particle => particle.Move(inertia!.Value, swarmBest, sources));
            curve.Add(swarm.Min(particle => particle.BestFitness));
        }

        return curve;
    }

    private sealed class Particle
    {
        private readonly JobRequest request;
        private readonly SolverOptions options;
        private readonly (double Low, double High)[] bounds;
        private readonly double[] x;
        private readonly double[] v;
        private readonly IRandomSource gaussian;
        private RandomLanes random;
        private double orbit;

        public Particle(JobRequest request, SolverOptions options, int index)
        {
            (this.request, this.options, random) = (request, options, new RandomLanes(Seed, run: 0, index));
            var exact = new GaussianSource(options.GaussianStdDev!.Value);
            gaussian = (IRandomSource?)FittedGaussianSource.Fit(exact) ?? exact;
            orbit = new ChaoticSource(options.ChaosControl!.Value).BeginOrbit(options.ChaosStart!.Value, Lane.All(Next().First))[0];
            bounds = [.. request.System!.Units.Select(unit => (
                Math.Max(unit.MinMw, unit.Ramp!.PreviousMw!.Value - unit.Ramp.DownMwPerHour!.Value),
                Math.Min(unit.MaxMw, unit.Ramp.PreviousMw.Value + unit.Ramp.UpMwPerHour!.Value)))];
            (x, v) = (new double[bounds.Length], new double[bounds.Length]);
            for (var i = 0; i < x.Length; i++)
            {
                var (first, second, _) = Next();
                (x[i], v[i]) = (bounds[i].Low + first * Range(i), (2 * second - 1) * Fastest(i));
            }

            (Best, BestFitness) = ([.. x], Fitness());
        }

        public double[] Best { get; private set; }

        public double BestFitness { get; private set; }

        public void Move(double inertia, double[] swarmBest, string sources)
        {
            for (var i = 0; i < x.Length; i++)
            {
                var (first, second, third) = Next();
                v[i] = inertia * v[i]
                    + options.CognitiveWeight!.Value * Draw(sources[0], first) * (Best[i] - x[i])
                    + options.SocialWeight!.Value * Draw(sources[1], second) * (swarmBest[i] - x[i]);
                v[i] = Math.Clamp(v[i], -Fastest(i), Fastest(i));
                x[i] += v[i];
                var step = options.BoundStepFraction!.Value * third * Range(i);
                x[i] = x[i] < bounds[i].Low ? bounds[i].Low + step : x[i] > bounds[i].High ? bounds[i].High - step : x[i];
            }

            if (Fitness() is var fitness && fitness < BestFitness)
            {
                (Best, BestFitness) = ([.. x], fitness);
            }
        }

        private double Fitness()
        {
            var (units, losses) = (request.System!.Units, request.System.Losses!);
            var (cost, lossesMw, inZones) = (0.0, losses.B00 * losses.BaseMva, 0);
            foreach (var (i, unit) in units.Index())
            {
                cost += unit.Cost!.Quadratic * x[i] * x[i] + unit.Cost.Linear * x[i] + unit.Cost.Constant;
                lossesMw += x[i] * (x.Select((mw, j) => losses.B[i][j] * mw).Sum() / losses.BaseMva + losses.B0![i]);
                inZones += unit.ProhibitedZones?.Count(zone => zone.FromMw < x[i] && x[i] < zone.ToMw) ?? 0;
            }

            var mismatchMw = x.Sum() - lossesMw - request.DemandMw![0];
            return cost + options.BalancePenalty!.Value * mismatchMw * mismatchMw + options.ZonePenalty!.Value * inZones;
        }

        private double Draw(char source, double uniform)
        {
            var unused = Vector512<double>.Zero;
            return source switch
            {
                'U' => uniform,
                'G' => gaussian.Draw(Lane.All(uniform), ref unused)[0],
                _ => orbit = options.ChaosControl!.Value * orbit * (1 - orbit),
            };
        }

        private (double First, double Second, double Third) Next()
        {
            var word = random.NextWord();
            return (RandomLanes.FirstDraw(word)[0], RandomLanes.SecondDraw(word)[0], RandomLanes.ThirdDraw(word)[0]);
        }

        private double Range(int unit) => bounds[unit].High - bounds[unit].Low;

        private double Fastest(int unit) => options.MaxVelocityFraction!.Value * Range(unit);
    }
}
