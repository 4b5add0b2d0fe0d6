namespace Dispatch.Core.Solvers.Annealing.Search;

/// <summary>
/// Uniform numbers in [0, 1) from the top bits of a 64-bit congruential generator. A seeded Random is too slow for the inner loop.
/// </summary>
internal sealed class NoiseSource(Random seeds)
{
    private ulong state = (ulong)seeds.NextInt64();

    public double Next()
    {
        state = state * 6364136223846793005 + 1442695040888963407;
        return (long)(state >> 11) * (1.0 / (1L << 53));
    }
}
