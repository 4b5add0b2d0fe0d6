using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dispatch.Core.Solvers.Swarm.Lanes;

namespace Dispatch.Core.Solvers.Swarm.Motion;

/// <summary>The logistic map y ← μ·y·(1 − y), the paper's eq. 12.</summary>
internal readonly struct ChaoticSource(double control) : IRandomSource
{
    private const double Nudge = 1e-6;
    private const int StepsToPart = 40;

    /// <summary>
    /// One orbit is a serial chain, so each particle gets its own: it starts a hair from y(1) and skips the first steps. Each step doubles
    /// the distance between two orbits, which soon makes them as unrelated as far-apart parts of one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double> BeginOrbit(double start, Vector512<double> uniform)
    {
        var orbit = Lane.All(start) - uniform * (start * Nudge);
        for (var step = 0; step < StepsToPart; step++)
        {
            Draw(uniform, ref orbit);
        }

        return orbit;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Draw(Vector512<double> uniform, ref Vector512<double> orbit)
    {
        // Rounding can land an orbit on 0 (by way of 0.5 and 1) or on 0.75, where it would stay for ever. It then starts afresh.
        var isDead = Vector512.Equals(orbit, Vector512<double>.Zero) | Vector512.Equals(orbit, Lane.All(0.75));
        orbit = Lane.Select(isDead, uniform, orbit * Lane.All(control) * (Lane.All(1) - orbit));
        return orbit;
    }
}
