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
        var job = await client.PostAsync("/v1/jobs?include=intervals", Request(number, priority), ("Prefer", "wait=60"));
        Verify(job, number);
        return job.Headers["Location"];
    }

    public static string Request(int number, string priority = "normal") =>
        $$"""{"systemId": "coelho-15", "demandMw": {{DemandMw(number)}}, "priority": "{{priority}}", "tags": ["{{Tag}}"]}""";

    public static void Verify(Reply job, int number)
    {
        if (job.Expect(200).Text("result/outcome") != "optimal" || job.Number("result/intervals/0/demandMw") != DemandMw(number))
        {
            throw new InvalidDataException($"The job for {DemandMw(number)} MW gave {job}");
        }
    }

    private static int DemandMw(int number) => 2500 + (number % 200);
}
