using System.Diagnostics;

namespace Dispatch.Benchmarks;

internal static class Memory
{
    /// <summary>Of this process, since it began.</summary>
    public static double PeakMb
    {
        get
        {
            using var process = Process.GetCurrentProcess();
            return process.PeakWorkingSet64 / 1e6;
        }
    }
}
