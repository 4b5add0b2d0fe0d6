using System.Text.Json;
using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Formats.Json;
using Dispatch.TestSupport;

namespace Dispatch.Benchmarks.General;

internal sealed class MarketRandomBenchmark : IBenchmark
{
    private const double Seconds = 5;

    public string Name => "market-random";

    public string Summary =>
        "Compares proofs with SCIP's on [COUNT = 300] random markets of each kind, and writes its answers to [FOLDER] if one is named.";

    public Task<int> RunAsync(string[] args)
    {
        var count = args.Length > 0 ? int.Parse(args[0], provider: null) : 300;
        var isRight = true;
        Console.WriteLine($"| Kind | Requests | {PeerVerdict.Header} |\n|---|--:|--:|--:|--:|--:|--:|--:|");
        foreach (var kind in Enum.GetValues<MarketKind>())
        {
            var requests = Enumerable.Range(0, count).Select(seed => RandomMarket.Request(seed, kind)).ToList();
            var answers = Peers.Market(requests, Seconds);
            var verdicts = requests.Select((request, seed) => Compare(request, answers[seed], $"{kind} {seed}")).ToList();
            Console.WriteLine($"| {kind} | {count} | {PeerVerdict.Tally(verdicts)} |");
            isRight &= !verdicts.Contains(Verdict.OursWrong);
            if (args.Length > 1)
            {
                var lines = answers.Select(answer => JsonSerializer.Serialize(answer, DispatchJson.Options));
                File.WriteAllLines(Path.Combine(args[1], $"{kind}.jsonl"), lines);
            }
        }

        return Task.FromResult(isRight ? 0 : 1);
    }

    private static Verdict Compare(JobRequest request, PeerAnswer peer, string name)
    {
        var options = new SolverOptions { Seed = 1, Threads = 1, TimeLimitSeconds = Seconds };
        var ours = new DispatchRun(Requests.Validate(request with { Solver = options })).Solve();
        var verdict = PeerVerdict.Judge(ours, peer, RandomMarket.MostPricePerMwh);
        if (verdict is Verdict.PeerRefuted or Verdict.OursWrong)
        {
            Console.Error.WriteLine($"{name}: ours is {ours.Outcome}, {ours.LowerBound} to {ours.Objective}; SCIP's is {peer}.");
        }

        return verdict;
    }
}
