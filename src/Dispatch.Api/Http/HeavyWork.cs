namespace Dispatch.Api.Http;

/// <summary>Runs a request's long computation off the thread pool, a few at a time, so that polls stay quick and memory bounded.</summary>
internal sealed class HeavyWork : IDisposable
{
    private readonly SemaphoreSlim slots = new(Math.Max(2, Environment.ProcessorCount));

    public async Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        await slots.WaitAsync(cancellation);
        try
        {
            return await OnOwnThread(work);
        }
        finally
        {
            slots.Release();
        }
    }

    public static Task<T> OnOwnThread<T>(Func<T> work) => Task.Factory.StartNew(
        work,
        CancellationToken.None,
        TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
        TaskScheduler.Default);

    public void Dispose() => slots.Dispose();
}
