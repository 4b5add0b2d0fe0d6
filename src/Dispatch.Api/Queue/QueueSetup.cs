using Dispatch.Api.Settings;
using Dispatch.Api.Storage;
using Quartz;

namespace Dispatch.Api.Queue;

internal static class QueueSetup
{
    public static void AddQueue(this IServiceCollection services, Database database, DispatchSettings settings)
    {
        services.AddQuartz(quartz => JobQueue.Configure(quartz, database, settings));
        services.AddSingleton<JobQueue>().AddSingleton<JobSignals>().AddSingleton<RunStore>().AddSingleton<JobEnding>();
        services.AddSingleton<WorkerSlots>().AddSingleton<LostJobs>();
        services.AddHostedService<QueueHost>().AddHostedService<Housekeeping>();
        if (database is PostgresDatabase postgres)
        {
            services.AddSingleton(postgres).AddHostedService<PostgresSignalRelay>();
        }
    }
}
