using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Dispatch.TestSupport.Service;

/// <summary>Waits for a state and not for a time, so that a slow machine makes a test slow and not wrong.</summary>
public static class Patience
{
    /// <summary>Only a hang takes this long.</summary>
    public static TimeSpan Limit { get; } = TimeSpan.FromMinutes(3);

    public static async Task<T> UntilAsync<T>(
        Func<Task<T>> look, Func<T, bool> isReached, [CallerArgumentExpression(nameof(isReached))] string wanted = "")
    {
        var waited = Stopwatch.StartNew();
        while (true)
        {
            var seen = await look();
            if (isReached(seen))
            {
                return seen;
            }

            if (waited.Elapsed > Limit)
            {
                throw new TimeoutException($"Waited in vain for {wanted}. The last look gave {seen}");
            }

            await Task.Delay(TimeSpan.FromMilliseconds(25));
        }
    }

    public static Task UntilAsync(Func<bool> isReached, [CallerArgumentExpression(nameof(isReached))] string wanted = "") =>
        UntilAsync(() => Task.FromResult(isReached()), reached => reached, wanted);
}
