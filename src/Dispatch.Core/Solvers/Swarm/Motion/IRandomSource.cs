using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dispatch.Core.Solvers.Swarm.Motion;

/// <summary>Where r1 or r2 comes from. Sources are structs, so that each pair of them compiles to a loop of its own.</summary>
internal interface IRandomSource
{
    /// <summary>A number from 0 to 1 for each particle of a block.</summary>
    /// <param name="uniform">A fresh uniform draw from [0, 1).</param>
    /// <param name="orbit">Where each particle is on the logistic map.</param>
    Vector512<double> Draw(Vector512<double> uniform, ref Vector512<double> orbit);
}

internal readonly struct UniformSource : IRandomSource
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Draw(Vector512<double> uniform, ref Vector512<double> orbit) => uniform;
}
