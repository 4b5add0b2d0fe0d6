using System.Text.Json.Nodes;
using Dispatch.TestSupport.Service;

namespace Dispatch.Benchmarks.Service;

/// <summary>The small job of the service's figures: the 15-unit system with its losses, zones and ramps, at changing demands.</summary>
internal static class SmallJobs
{
    public const string Tag = "small";

    /// <summary>Submits it, waits for its end, and makes sure of a proven schedule for its own demand.</summary>
    /// <returns>The job's path.</returns>
    public static async Task<string> SolveAsync(ServiceClient client, int number, string priority = "normal")
    {
        var demandMw = 2500 + (number % 200);
        var request = new JsonObject
        {
            ["systemId"] = "coelho-15",
            ["demandMw"] = demandMw,
            ["priority"] = priority,
            ["tags"] = new JsonArray(Tag),
        };
        var job = (await client.PostAsync("/v1/jobs?include=intervals", request.ToJsonString(), ("Prefer", "wait=60"))).Expect(200);
        return job.Text("result/outcome") == "optimal" && job.Number("result/intervals/0/demandMw") == demandMw
            ? job.Headers["Location"]
            : throw new InvalidDataException($"The job for {demandMw} MW gave {job}");
    }
}
