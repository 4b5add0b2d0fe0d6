using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Move(Particles particles, int block, int from, int to, double inertia)
        {
            var axes = particles.Axes.AsSpan(from..to);
            var swarmBest = particles.SwarmBest.AsSpan(from, axes.Length);
            var positions = particles.Positions[block].Slice(from, axes.Length);
            var velocities = particles.Velocities[block].Slice(from, axes.Length);
            var ownBest = particles.OwnBests[block].Slice(from, axes.Length);
            var random = particles.Random[block];
            var orbit = particles.Orbits[block];
            var (w, c1, c2) = (Lane.All(inertia), Lane.All(parameters.CognitiveWeight), Lane.All(parameters.SocialWeight));
            for (var k = 0; k < axes.Length; k++)
            {
                ref readonly var axis = ref axes[k];
                var word = random.NextWord();
                var r1 = cognitive.Draw(RandomLanes.FirstDraw(word), ref orbit);
                var r2 = social.Draw(RandomLanes.SecondDraw(word), ref orbit);
                var x = positions[k];
                var v = w * velocities[k] + r1 * (c1 * (ownBest[k] - x)) + r2 * (c2 * (Lane.All(swarmBest[k]) - x));
                v = Lane.Clamp(v, Lane.All(axis.FastestFallMw), Lane.All(axis.FastestRiseMw));
                velocities[k] = v;
                x += v;

                // The step is taken from the bound: from the particle, as the paper writes it, it might not reach back inside.
                var (low, high, step) = (Lane.All(axis.LowMw), Lane.All(axis.HighMw), RandomLanes.ThirdDraw(word) * axis.BoundStepMw);
                var inside = Vector512.ConditionalSelect(Vector512.LessThan(x, low), low + step, x);
                positions[k] = Vector512.ConditionalSelect(Vector512.GreaterThan(x, high), high - step, inside);
            }

            particles.Random[block] = random;
            particles.Orbits[block] = orbit;
        }
    }
}
