using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Dispatch.Core.Solvers.Swarm.Lanes;

/// <summary>
/// The swarm keeps one particle in each lane of a vector; the particles of one vector are a block. Nothing is ever summed across lanes,
/// and every operation is one that IEEE 754 rounds exactly, so a particle's path does not depend on the processor, even where the runtime
/// splits the vector into narrower ones. A mask has every bit set in the lanes that it picks.
/// </summary>
internal static class Lane
{
    public const int Count = 8;

    public static int BlocksFor(int particles) => (particles + Count - 1) / Count;

    /// <summary>Hot loops multiply by this rather than by a scalar, which the runtime would broadcast anew for each half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> All(double value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Clamp(Vector512<double> value, Vector512<double> low, Vector512<double> high) =>
        Vector512.MinNative(Vector512.MaxNative(value, low), high);

    /// <summary>Where the runtime splits a vector in two, its own select takes four instructions a half, and a blend takes one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Select(Vector512<double> mask, Vector512<double> picked, Vector512<double> other) =>
        Avx.IsSupported && !Avx512F.IsSupported
            ? Vector512.Create(
                Avx.BlendVariable(other.GetLower(), picked.GetLower(), mask.GetLower()),
                Avx.BlendVariable(other.GetUpper(), picked.GetUpper(), mask.GetUpper()))
            : Vector512.ConditionalSelect(mask, picked, other);

    /// <summary>The value in the lanes of the mask, and zero in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Where(Vector512<double> mask, Vector512<double> value) => mask & value;

    /// <summary>The lanes of a mask, one bit each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Bits(Vector512<double> mask) => (uint)mask.ExtractMostSignificantBits();

    /// <summary>Copies one particle out of a block.</summary>
    public static void Read(ReadOnlySpan<Vector512<double>> block, int lane, Span<double> particle)
    {
        var values = MemoryMarshal.Cast<Vector512<double>, double>(block);
        for (var k = 0; k < particle.Length; k++)
        {
            particle[k] = values[k * Count + lane];
        }
    }

    /// <summary>Copies one particle into a block.</summary>
    public static void Write(ReadOnlySpan<double> particle, Span<Vector512<double>> block, int lane)
    {
        var values = MemoryMarshal.Cast<Vector512<double>, double>(block);
        for (var k = 0; k < particle.Length; k++)
        {
            values[k * Count + lane] = particle[k];
        }
    }
}
