using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Swarm.Lanes;

namespace Dispatch.Core.Solvers.Swarm.Motion;

/// <summary>Moves particles by the paper's eqs. 9 and 10, and puts them back within their bounds by eqs. 21 and 22.</summary>
internal abstract class Mover
{
    public static Mover Of<TCognitive, TSocial>(SwarmParameters parameters, TCognitive cognitive, TSocial social)
        where TCognitive : struct, IRandomSource
        where TSocial : struct, IRandomSource => new Paired<TCognitive, TSocial>(parameters, cognitive, social);

    /// <summary>Moves a block along the axes from one index up to, but not including, another.</summary>
    public abstract void Move(Particles particles, int block, int from, int to, double inertia);

    private sealed class Paired<TCognitive, TSocial>(SwarmParameters parameters, TCognitive cognitive, TSocial social) : Mover
        where TCognitive : struct, IRandomSource
        where TSocial : struct, IRandomSource
    {
        // Three loops, since one would need more registers than AVX2 has, and make too long a chain of dependent steps.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Move(Particles particles, int block, int from, int to, double inertia)
        {
            for (; from < to; from += Particles.AxesAtOnce)
            {
                var draws = particles.Draws[..Math.Min(Particles.AxesAtOnce, to - from)];
                DrawWords(draws, ref particles.Random[block]);
                DrawWeights(draws, ref particles.Orbits[block]);
                Advance(particles, block, from, draws, inertia, parameters);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void DrawWeights(Span<Draws> draws, ref Vector512<double> orbits)
        {
            var orbit = orbits;
            foreach (ref var draw in draws)
            {
                draw.Cognitive = cognitive.Draw(RandomLanes.FirstDraw(draw.Word), ref orbit);
                draw.Social = social.Draw(RandomLanes.SecondDraw(draw.Word), ref orbit);
            }

            orbits = orbit;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void DrawWords(Span<Draws> draws, ref RandomLanes streams)
    {
        var random = streams;
        foreach (ref var draw in draws)
        {
            draw.Word = random.NextWord();
        }

        streams = random;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Advance(Particles particles, int block, int from, Span<Draws> draws, double inertia, SwarmParameters parameters)
    {
        var axes = particles.Axes.AsSpan(from, draws.Length);
        var swarmBest = particles.SwarmBest.AsSpan(from, draws.Length);
        var positions = particles.Positions[block].Slice(from, draws.Length);
        var velocities = particles.Velocities[block].Slice(from, draws.Length);
        var ownBest = particles.OwnBests[block].Slice(from, draws.Length);
        var w = Lane.All(inertia);
        var c1 = Lane.All(parameters.CognitiveWeight);
        var c2 = Lane.All(parameters.SocialWeight);
        for (var k = 0; k < draws.Length; k++)
        {
            ref readonly var axis = ref axes[k];
            ref readonly var draw = ref draws[k];
            var x = positions[k];
            var v = w * velocities[k] + draw.Cognitive * (c1 * (ownBest[k] - x)) + draw.Social * (c2 * (Lane.All(swarmBest[k]) - x));
            v = Lane.Clamp(v, Lane.All(axis.FastestFallMw), Lane.All(axis.FastestRiseMw));
            velocities[k] = v;
            x += v;

            // The step is taken from the bound: from the particle, as the paper writes it, it might not reach back inside.
            var low = Lane.All(axis.LowMw);
            var high = Lane.All(axis.HighMw);
            var step = RandomLanes.ThirdDraw(draw.Word) * Lane.All(axis.BoundStepMw);
            var inside = Lane.Select(Vector512.LessThan(x, low), low + step, x);
            positions[k] = Lane.Select(Vector512.GreaterThan(x, high), high - step, inside);
        }
    }
}

/// <summary>What a block draws to move along one axis: a random word, and the r1 and r2 made of it.</summary>
internal struct Draws
{
    public Vector512<ulong> Word;
    public Vector512<double> Cognitive;
    public Vector512<double> Social;
}
