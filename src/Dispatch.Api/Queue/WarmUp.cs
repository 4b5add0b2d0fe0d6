using System.Text;
using Dispatch.Api.Monitoring;
using Dispatch.Api.Results;
using Dispatch.Api.Settings;
using Dispatch.Api.Storage;
using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Formats.Json;

namespace Dispatch.Api.Queue;

/// <summary>Takes a small request through each solver at the start, so that the first jobs do not wait for the compiler.</summary>
internal static class WarmUp
{
    private static readonly TimeSpan TimePerRequest = TimeSpan.FromMilliseconds(300);

    private static readonly string[] Requests =
    [
        """{"systemId": "coelho-15", "demandMw": 2630}""",
        """{"systemId": "coelho-15", "demandMw": 2630, "solver": {"variant": 4, "iterations": 20, "threads": 1}}""",
        """
        {"demandMw": [100, 150], "system": {
          "units": [{"id": "A", "bus": "1", "minMw": 0, "maxMw": 200, "cost": {"quadratic": 0.01}, "ramp": {"upMwPerHour": 20}},
                    {"id": "B", "bus": "2", "minMw": 0, "maxMw": 200, "cost": {"linear": 30}}],
          "network": {"baseMva": 100, "buses": [{"id": "1", "demandMw": 0}, {"id": "2", "demandMw": 100}],
                      "lines": [{"id": "L", "from": "1", "to": "2", "reactance": 0.1, "limitMw": 90}]}}}
        """,
    ];

    /// <summary>Returns at once. The process does not wait for the work when it stops.</summary>
    public static void Start(IServiceProvider services)
    {
        if (services.GetRequiredService<DispatchSettings>().SolvesJobs)
        {
            var logger = services.GetRequiredService<ILogger<JobWorker>>();
            new Thread(() => RehearseAll(logger)) { IsBackground = true, Name = "Warm-up" }.Start();
        }
    }

    private static void RehearseAll(ILogger logger)
    {
        try
        {
            Array.ForEach(Requests, Rehearse);
        }
        catch (Exception exception)
        {
            logger.Fault(exception);
        }
    }

    private static void Rehearse(string json)
    {
        var parsed = RequestReader.Read<JobRequest>(Encoding.UTF8.GetBytes(json)).Validate(null);
        var scenario = parsed.Value ?? throw new InvalidDataException(parsed.Faults[0].Detail);
        Documents.Unpack<JobRequest>(Documents.Pack(scenario.Request));
        StoredResult.Pack(new DispatchRun(scenario, TimePerRequest).Solve());
    }
}
