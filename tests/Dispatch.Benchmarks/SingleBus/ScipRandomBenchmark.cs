using Dispatch.Core;
using Dispatch.TestSupport;

namespace Dispatch.Benchmarks.SingleBus;

internal sealed class ScipRandomBenchmark : IBenchmark
{
    private const double PeerSeconds = 10;

    public string Name => "scip-random";

    public string Summary => "Compares proofs with SCIP's on [COUNT = 300] random systems of 2 to 10 units, from [FIRST SEED = 0].";

    public Task<int> RunAsync(string[] args)
    {
        var (count, firstSeed) = (Number(args, 0, 300), Number(args, 1, 0));
        var trials = Enumerable.Range(firstSeed, count).Select(Compare).ToList();
        Console.WriteLine($"| Losses | Systems | {PeerVerdict.Header} |\n|---|--:|--:|--:|--:|--:|--:|--:|");
        foreach (var group in trials.GroupBy(trial => trial.HasLosses, trial => trial.Verdict).OrderBy(group => group.Key))
        {
            Console.WriteLine($"| {(group.Key ? "with" : "without")} | {group.Count()} | {PeerVerdict.Tally(group)} |");
        }

        return Task.FromResult(trials.Exists(trial => trial.Verdict is Verdict.OursWrong or Verdict.OursOpen) ? 1 : 0);
    }

    private static int Number(string[] args, int index, int otherwise) =>
        index < args.Length ? int.Parse(args[index], provider: null) : otherwise;

    private static (bool HasLosses, Verdict Verdict) Compare(int seed)
    {
        var request = new RandomBus(seed).Request(2, 10);
        var ours = new DispatchRun(Requests.Validate(request)).Solve();
        var peer = Peers.Solve("scip", request, PeerSeconds);
        var verdict = PeerVerdict.Judge(ours, new PeerAnswer(peer.Outcome, peer.TotalCost, peer.LowerBound), mostPricePerMwh: 100);
        if (verdict is Verdict.PeerRefuted or Verdict.OursWrong or Verdict.OursOpen)
        {
            Console.Error.WriteLine($"Seed {seed}: ours is {ours.Outcome}, {ours.LowerBound} to {ours.TotalCost}; "
                + $"SCIP's is {peer.Outcome}, {peer.LowerBound} to {peer.TotalCost}.");
        }

        return (request.System!.Losses is not null, verdict);
    }
}
