using System.Runtime.Intrinsics;
using Dispatch.Core.Solvers.Swarm.Lanes;
using Dispatch.Core.Solvers.Swarm.Motion;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Dispatch.Core.Tests.Swarm;

public sealed class RandomSourceTests
{
    private const int Steps = 10_000;

    /// <summary>Kolmogorov's distance that a true sample passes once in a thousand.</summary>
    private static readonly double CriticalDistance = 1.95 / Math.Sqrt(Steps * Lane.Count);

    [Fact]
    public void The_three_draws_of_a_word_are_uniform_and_unrelated()
    {
        double[][] draws = [Words(RandomLanes.FirstDraw), Words(RandomLanes.SecondDraw), Words(RandomLanes.ThirdDraw)];

        Assert.All(draws, sample => Assert.InRange(Distance(sample, x => x), 0, CriticalDistance));
        AssertUnrelated(draws[0], draws[1]);
        AssertUnrelated(draws[0], draws[2]);
        AssertUnrelated(draws[1], draws[2]);
        AssertUnrelated(draws[0][..^Lane.Count], draws[0][Lane.Count..]);
    }

    [Fact]
    public void Neighbouring_seeds_runs_and_particles_have_unrelated_streams()
    {
        var stream = Words(RandomLanes.FirstDraw, seed: 1, run: 0);

        AssertUnrelated(stream, Words(RandomLanes.FirstDraw, seed: 2, run: 0));
        AssertUnrelated(stream, Words(RandomLanes.FirstDraw, seed: 1, run: 1));
        AssertUnrelated(stream, Words(RandomLanes.FirstDraw, seed: 0, run: 1));
        AssertUnrelated(stream[..^1], stream[1..]);
    }

    [Fact]
    public void A_stream_belongs_to_its_particle_and_not_to_its_lane() =>
        Assert.Equal(new RandomLanes(7, 3, firstParticle: 0).NextWord()[5], new RandomLanes(7, 3, firstParticle: 5).NextWord()[0]);

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.4)]
    [InlineData(1)]
    [InlineData(100)]
    public void Gaussian_draws_follow_the_truncated_normal_distribution(double stdDev)
    {
        var sample = Draws(new GaussianSource(stdDev));

        Assert.InRange(Distance(sample, x => TruncatedNormal(stdDev, x)), 0, CriticalDistance);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(100)]
    public void The_fitted_gaussian_inverts_the_distribution_and_stays_in_range(double stdDev)
    {
        var (source, orbit) = (FittedGaussianSource.Fit(new GaussianSource(stdDev))!.Value, Vector512<double>.Zero);
        for (var k = 0; k <= 1000; k++)
        {
            var draw = source.Draw(Lane.All(k / 1000.0), ref orbit)[0];

            Assert.InRange(draw, -1e-12, 1 + 1e-12);
            Assert.Equal(k / 1000.0, TruncatedNormal(stdDev, draw), tolerance: 1e-4);
        }
    }

    [Fact]
    public void A_narrow_gaussian_is_not_fitted() => Assert.Null(FittedGaussianSource.Fit(new GaussianSource(0.3)));

    [Fact]
    public void Chaotic_draws_follow_the_logistic_map_and_its_arcsine_law()
    {
        var sample = Draws(new ChaoticSource(4));

        Assert.All(Enumerable.Range(0, 1000), k => Assert.Equal(4 * sample[k] * (1 - sample[k]), sample[k + Lane.Count], tolerance: 1e-15));

        // Steps of an orbit depend on each other, so they stray further than independent draws.
        Assert.InRange(Distance(sample, x => 2 / Math.PI * Math.Asin(Math.Sqrt(x))), 0, 2 * CriticalDistance);
        AssertUnrelated(sample[..^1], sample[1..]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.25)]
    [InlineData(0.5)]
    [InlineData(0.500000001)]
    [InlineData(0.75)]
    public void An_orbit_that_would_die_goes_on(double start)
    {
        var sample = Draws(new ChaoticSource(4), Lane.All(start));

        Assert.Equal(0.5, sample.Mean(), tolerance: 0.01);
        Assert.Equal(0.125, sample.Variance(), tolerance: 0.01);
    }

    private static double TruncatedNormal(double stdDev, double draw) =>
        (Normal.CDF(0, stdDev, 2 * draw - 1) - Normal.CDF(0, stdDev, -1)) / (Normal.CDF(0, stdDev, 1) - Normal.CDF(0, stdDev, -1));

    private static double[] Draws(IRandomSource source, Vector512<double>? start = null)
    {
        var orbit = start ?? new ChaoticSource(4).BeginOrbit(0.48, RandomLanes.FirstDraw(new RandomLanes(9, 0, 0).NextWord()));
        return Words(word => source.Draw(RandomLanes.FirstDraw(word), ref orbit));
    }

    /// <summary>[step·lanes + lane].</summary>
    private static double[] Words(Func<Vector512<ulong>, Vector512<double>> draw, long seed = 1, int run = 0)
    {
        var (random, sample) = (new RandomLanes(seed, run, 0), new double[Steps * Lane.Count]);
        for (var step = 0; step < Steps; step++)
        {
            draw(random.NextWord()).CopyTo(sample, step * Lane.Count);
        }

        return sample;
    }

    private static double Distance(double[] sample, Func<double, double> distribution) =>
        sample.Order().Select((x, k) => Math.Abs(distribution(x) - (k + 0.5) / sample.Length)).Max();

    private static void AssertUnrelated(double[] first, double[] second) =>
        Assert.InRange(Math.Abs(Correlation.Pearson(first, second)), 0, 4 / Math.Sqrt(first.Length));
}
