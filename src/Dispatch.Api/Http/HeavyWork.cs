using Dispatch.Api.Admission;
using Dispatch.Api.Security;

namespace Dispatch.Api.Http;

/// <summary>
/// Runs a request's long computation off the thread pool, a few at a time, so that polls stay quick and memory bounded.
/// No tenant can take the last thread.
/// </summary>
internal sealed class HeavyWork(IHttpContextAccessor requests)
{
    private readonly FairGate threads = new(Math.Max(2, Environment.ProcessorCount) + 1, keptForOthers: 1);

    public async Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        var context = requests.HttpContext ?? throw new InvalidOperationException("Heavy work belongs to a request.");
        using var thread = await threads.EnterAsync(Caller.Of(context).Tenant, 1, cancellation);
        return await OnOwnThread(work);
    }

    public Task RunAsync(Action work, CancellationToken cancellation) => RunAsync(
        () =>
        {
            work();
            return true;
        },
        cancellation);

    public static Task<T> OnOwnThread<T>(Func<T> work) => Task.Factory.StartNew(
        work,
        CancellationToken.None,
        TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
        TaskScheduler.Default);
}
