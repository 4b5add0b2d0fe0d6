using System.Buffers;

namespace Dispatch.Core.Solvers.Numerics.Simplex;

/// <summary>
/// Lends one solve its work arrays, and takes them all back at the end. Collecting them would take longer than the steps that use them.
/// </summary>
internal sealed class Scratch : IDisposable
{
    /// <summary>Shorter arrays are made faster than they are lent. Longer ones would tie up too much memory between jobs.</summary>
    private const int LeastLent = 256, MostLent = 1 << 20;

    private readonly List<Action> returns = [];

    /// <summary>The array may be longer than asked for.</summary>
    public T[] Zeros<T>(int length)
        where T : unmanaged
    {
        if (length is < LeastLent or > MostLent)
        {
            return new T[length];
        }

        var array = ArrayPool<T>.Shared.Rent(length);
        Array.Clear(array, 0, length);
        returns.Add(() => ArrayPool<T>.Shared.Return(array));
        return array;
    }

    public void Dispose()
    {
        returns.ForEach(giveBack => giveBack());
        returns.Clear();
    }
}
