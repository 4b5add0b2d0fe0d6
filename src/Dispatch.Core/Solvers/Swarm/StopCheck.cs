using System.Runtime.CompilerServices;

namespace Dispatch.Core.Solvers.Swarm;

/// <summary>
/// One thread's view of whether to stop. The clock costs as much as moving a particle, so it is read only after enough work.
/// </summary>
internal sealed class StopCheck(Func<bool> shouldStop)
{
    private const long WorkBetweenReadings = 16_384;

    private long work;

    /// <summary>Once true, it stays so, and whatever was being computed is void.</summary>
    public bool IsStopped { get; private set; }

    /// <param name="newWork">Roughly how many numbers have been handled since the last call.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsDueAfter(long newWork) => (work += newWork) >= WorkBetweenReadings ? Read() : IsStopped;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Read()
    {
        work = 0;
        return IsStopped = IsStopped || shouldStop();
    }
}
