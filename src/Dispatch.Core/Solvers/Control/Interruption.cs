namespace Dispatch.Core.Solvers.Control;

internal static class Interruption
{
    /// <summary>
    /// Unwinds a solve from deep inside its algebra. Whoever began the solve catches this and returns the best that it has.
    /// </summary>
    public static void ThrowIfStopped(this SolveControl control)
    {
        if (control.ShouldStop)
        {
            throw new OperationCanceledException();
        }
    }

    /// <summary>For long work that cannot be interrupted and changes nothing shared. A stop leaves it to end on its own thread.</summary>
    public static T AwaitOrAbandon<T>(this SolveControl control, Func<T> work)
    {
        var task = Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        while (Task.WaitAny([task], millisecondsTimeout: 10) < 0)
        {
            control.ThrowIfStopped();
        }

        return task.GetAwaiter().GetResult();
    }
}
