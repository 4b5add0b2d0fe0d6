using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Dispatch.Core.Solvers.Swarm.Lanes;

/// <summary>[block][output] of vectors, laid out so that none straddles a cache line. Its contents start undefined.</summary>
internal readonly struct BlockArray
{
    private const int CacheLineBytes = 64;

    private readonly double[] values;
    private readonly int offset;
    private readonly int blockLength;

    public BlockArray(int blocks, int outputs)
    {
        blockLength = outputs * Lane.Count;
        values = GC.AllocateUninitializedArray<double>(blocks * blockLength + CacheLineBytes / sizeof(double));

        // The collector may move the array later, which costs only speed.
        var handle = GCHandle.Alloc(values, GCHandleType.Pinned);
        offset = (int)(-handle.AddrOfPinnedObject() & (CacheLineBytes - 1)) / sizeof(double);
        handle.Free();
    }

    public Span<Vector512<double>> this[int block]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<double, Vector512<double>>(values.AsSpan(offset + block * blockLength, blockLength));
    }
}
