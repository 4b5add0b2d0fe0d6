using System.Diagnostics;
using System.Text.Json;
using Dispatch.Core.Model;
using Dispatch.Formats.Json;

namespace Dispatch.TestSupport;

/// <summary>Runs the other solvers in tests/peers, whose README says how to install them.</summary>
public static class Peers
{
    /// <param name="peer">scip, highs or clarabel.</param>
    /// <param name="repeat">The fastest of this many runs is kept.</param>
    public static PeerResult Solve(string peer, string requestPath, double seconds = 60, int repeat = 1, double gap = 1e-6) => Run<PeerResult>(
        "DISPATCH_PEERS_PYTHON",
        ["-B", Path.Combine(Repository.Root, "tests", "peers", "solve.py"), peer, requestPath, $"--seconds={seconds}", $"--repeat={repeat}", $"--gap={gap}"]);

    /// <param name="request">With its system inline.</param>
    public static PeerResult Solve(string peer, JobRequest request, double seconds = 60, int repeat = 1, double gap = 1e-6) =>
        WithFile(request, path => Solve(peer, path, seconds, repeat, gap));

    /// <summary>Fifty runs of pagmo's swarm on one thread, with the paper's penalised fitness.</summary>
    public static PagmoResult Pagmo(JobRequest request, int particles, int iterations) =>
        WithFile(request, path => Run<PagmoResult>("DISPATCH_PAGMO", [path, $"{particles}", $"{iterations}"]));

    private static T WithFile<T>(JobRequest request, Func<string, T> use)
    {
        var path = Path.GetTempFileName();
        try
        {
            File.WriteAllText(path, JsonSerializer.Serialize(request, DispatchJson.Options));
            return use(path);
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static T Run<T>(string programVariable, string[] arguments)
    {
        var program = Environment.GetEnvironmentVariable(programVariable)
            ?? throw new InvalidOperationException($"Set {programVariable}, as tests/peers/README.md describes.");
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })
            ?? throw new InvalidOperationException($"{program} did not start.");
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode == 0 ? JsonSerializer.Deserialize<T>(output.TrimEnd().Split('\n')[^1], DispatchJson.Options) : default)
            ?? throw new InvalidOperationException($"The peer failed: {errors.GetAwaiter().GetResult()}");
    }
}

/// <param name="SolveMs">The solver's own time, without building its model.</param>
public sealed record PeerResult(
    Core.Model.Results.Outcome Outcome, double SolveMs, double? TotalCost, double? LowerBound, IReadOnlyList<PeerInterval>? Intervals);

public sealed record PeerInterval(double? PricePerMwh, IReadOnlyList<PeerUnit> Units, IReadOnlyList<PeerBus>? Buses, IReadOnlyList<PeerLine>? Lines);

public sealed record PeerUnit(string Id, double OutputMw);

public sealed record PeerBus(string Id, double PricePerMwh);

public sealed record PeerLine(string Id, double FlowMw);

public sealed record PagmoResult(double MsPerRun, double BestPenalised, double MeanPenalised);
