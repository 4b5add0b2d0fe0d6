using System.Diagnostics;

namespace Dispatch.Benchmarks.Service;

/// <summary>How long each of many calls took, and all of them together.</summary>
internal sealed class Timings(IEnumerable<double> callsMs, TimeSpan whole = default)
{
    private readonly double[] sortedMs = [.. callsMs.Order()];

    public int Count => sortedMs.Length;

    public double PerSecond => Count / whole.TotalSeconds;

    public double MedianMs => RankMs(0.5);

    public double P99Ms => RankMs(0.99);

    public double MaxMs => sortedMs[^1];

    /// <summary>Each client makes its next call as soon as its last one has ended.</summary>
    /// <param name="call">Is given its number, counted from 0.</param>
    public static async Task<Timings> OfCallsAsync(int count, int clients, Func<int, Task> call)
    {
        var callsMs = new double[count];
        var whole = Stopwatch.StartNew();
        await Parallel.ForAsync(0, count, new ParallelOptions { MaxDegreeOfParallelism = clients }, async (number, _) =>
            callsMs[number] = await TimeMsAsync(() => call(number)));
        return new(callsMs, whole.Elapsed);
    }

    /// <summary>Calls begin on time whether or not earlier ones have ended, so a stall counts against every call that meets it.</summary>
    public static Task<Timings> AtRateAsync(int count, int perSecond, Func<int, Task> call) =>
        AtRateAsync(number => number < count, perSecond, call);

    /// <param name="goesOn">Is given the number of the next call.</param>
    public static async Task<Timings> AtRateAsync(Func<int, bool> goesOn, double perSecond, Func<int, Task> call)
    {
        List<Task<double>> calls = [];
        var whole = Stopwatch.StartNew();
        for (var number = 0; goesOn(number); number++)
        {
            var due = TimeSpan.FromSeconds(number / perSecond);
            while (whole.Elapsed < due)
            {
                await Task.Delay(1);
            }

            calls.Add(LatenessMsAsync(call(number), due));
        }

        return new(await Task.WhenAll(calls), whole.Elapsed);

        async Task<double> LatenessMsAsync(Task begun, TimeSpan due)
        {
            await begun;
            return (whole.Elapsed - due).TotalMilliseconds;
        }
    }

    public static async Task<double> TimeMsAsync(Func<Task> call)
    {
        var start = Stopwatch.GetTimestamp();
        await call();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    public override string ToString() =>
        $"median {MedianMs:F1} ms, {(Count >= 100 ? $"p99 {P99Ms:F1} ms, " : "")}longest {MaxMs:F1} ms";

    private double RankMs(double share) => sortedMs[(int)Math.Ceiling(share * Count) - 1];
}
