using System.Text.Json;
using Dispatch.Formats.Json;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.Convex;

/// <summary>
/// Random markets against SCIP's answers, one line a seed in tests/peers/answers. The market-random benchmark writes those.
/// </summary>
public class ScipAgreementTests
{
    [Fact]
    public void Every_convex_market_is_proven_as_SCIP_proves_it() => Assert.All(
        Verdicts(MarketKind.Convex, seconds: 3600),
        verdict => Assert.Contains(verdict, (Verdict[])[Verdict.SameOptimum, Verdict.BothInfeasible]));

    /// <summary>A few of these stay open for long. Their bounds must hold wherever the clock stops them.</summary>
    [Theory]
    [InlineData(MarketKind.Curved)]
    [InlineData(MarketKind.NonConvex)]
    public void No_schedule_of_SCIPs_refutes_a_proof(MarketKind kind)
    {
        var verdicts = Verdicts(kind, seconds: 1);

        Assert.All(verdicts, verdict => Assert.NotEqual(Verdict.OursWrong, verdict));
        Assert.InRange(verdicts.Count(verdict => verdict == Verdict.SameOptimum), 50, 100);
    }

    private static List<Verdict> Verdicts(MarketKind kind, double seconds) =>
    [
        .. File.ReadLines(Path.Combine(Repository.Root, "tests", "peers", "answers", $"{kind}.jsonl")).Select((line, seed) =>
            PeerVerdict.Judge(
                Solves.Result(RandomMarket.Request(seed, kind), seconds),
                JsonSerializer.Deserialize<PeerAnswer>(line, DispatchJson.Options)!,
                RandomMarket.MostPricePerMwh)),
    ];
}
