using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dispatch.Core.Solvers.Swarm.Lanes;

namespace Dispatch.Core.Solvers.Swarm.Motion;

/// <summary>A block's random streams: in each lane, Blackman and Vigna's xoshiro256+, keyed by seed, run and particle.</summary>
internal struct RandomLanes
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;
    private const ulong BitsOfOne = 0x3FF0000000000000;
    private const ulong MantissaMask = 0x000FFFFFFFFFFFFF;

    private Vector512<ulong> s0;
    private Vector512<ulong> s1;
    private Vector512<ulong> s2;
    private Vector512<ulong> s3;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RandomLanes(long seed, int run, int firstParticle)
    {
        var runKey = Mix(Mix(Vector512.Create<ulong>((ulong)seed)) + Vector512.Create<ulong>((ulong)run));
        var key = Mix(runKey + Vector512.Create<ulong>((ulong)firstParticle) + Vector512<ulong>.Indices);
        s0 = Mix(key);
        s1 = Mix(s0);
        s2 = Mix(s1);
        s3 = Mix(s2);
    }

    /// <summary>One word serves three draws from [0, 1), which take their leading 21 bits from different parts of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> FirstDraw(Vector512<ulong> word) => Fraction(word >>> 12);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> SecondDraw(Vector512<ulong> word) => Fraction((word << 9) & Vector512.Create<ulong>(MantissaMask));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> ThirdDraw(Vector512<ulong> word) => Fraction((word << 30) & Vector512.Create<ulong>(MantissaMask));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<ulong> NextWord()
    {
        var word = s0 + s3;
        var shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = (s3 << 45) | (s3 >>> 19);
        return word;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Fraction(Vector512<ulong> mantissa) =>
        Vector512.AsDouble(mantissa | Vector512.Create<ulong>(BitsOfOne)) - Lane.All(1);

    /// <summary>One step of SplitMix64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector512<ulong> Mix(Vector512<ulong> value)
    {
        value += Vector512.Create<ulong>(GoldenGamma);
        value = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >>> 27)) * 0x94D049BB133111EB;
        return value ^ (value >>> 31);
    }
}
