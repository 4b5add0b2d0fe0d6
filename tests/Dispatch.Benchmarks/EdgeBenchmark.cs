using System.Text.Json;
using Dispatch.Formats.Json;
using Dispatch.TestSupport.Edges;

namespace Dispatch.Benchmarks;

internal sealed class EdgeBenchmark : IBenchmark
{
    private const double DefaultSeconds = 5;
    private const double MostUnprovenShare = 0.001;

    public string Name => "edges";

    public string Summary =>
        "Searches [COUNT = 100000] requests whose limits touch, from [SEED = 0] on, with [--features=dispatch], market or commitment. "
        + "Each gets [--seconds=5]. Those with a finding go to [FOLDER].";

    public Task<int> RunAsync(string[] args)
    {
        var arguments = new Arguments(args);
        var count = arguments.Numbers is [var given, ..] ? given : 100_000;
        var firstSeed = arguments.Numbers.ElementAtOrDefault(1);
        var features = Enum.Parse<EdgeFeatures>(arguments.Option("features") ?? nameof(EdgeFeatures.Dispatch), ignoreCase: true);
        var requests = 0;
        List<EdgeFinding> findings = [];
        for (var seed = firstSeed; requests < count; seed++)
        {
            var search = new EdgeSearch(seed, arguments.Option("seconds", DefaultSeconds), features);
            requests += search.Requests;
            findings.AddRange(search.Findings);
            foreach (var finding in search.Findings)
            {
                Report(finding, arguments.Words.ElementAtOrDefault(0));
            }
        }

        var counts = Enum.GetValues<EdgeFault>().Select(fault => findings.Count(finding => finding.Fault == fault));
        Console.WriteLine("| Requests | Failed jobs | False claims | Wrong prices | Wrong settlements | Unproven |");
        Console.WriteLine("|--:|--:|--:|--:|--:|--:|");
        Console.WriteLine($"| {requests:N0} | {string.Join(" | ", counts)} |");
        var isRight = findings.TrueForAll(finding => finding.Fault == EdgeFault.Unproven) && findings.Count <= MostUnprovenShare * requests;
        return Task.FromResult(isRight ? 0 : 1);
    }

    private static void Report(EdgeFinding finding, string? folder)
    {
        Console.Error.WriteLine($"{finding.Fault}, seed {finding.Seed}, {finding.Wording}: {finding.Detail}");
        if (folder is not null)
        {
            Directory.CreateDirectory(folder);
            var path = Path.Combine(folder, $"{finding.Seed}-{finding.Wording.Split(' ', ',')[0]}.json");
            File.WriteAllText(path, JsonSerializer.Serialize(finding.Request, DispatchJson.Options));
        }
    }
}
