using System.Diagnostics;
using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;

namespace Dispatch.Benchmarks;

internal static class WarmSolve
{
    private const int Runs = 21;

    /// <summary>The run of median <c>solveMs</c>, after the compiler has had time to optimise.</summary>
    public static DispatchResult Median(Scenario scenario)
    {
        WarmUp(scenario);
        return Enumerable.Range(0, Runs).Select(_ => new DispatchRun(scenario).Solve()).OrderBy(run => run.SolveMs).ElementAt(Runs / 2);
    }

    public static void WarmUp(Scenario scenario)
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < TimeSpan.FromSeconds(1);)
        {
            new DispatchRun(scenario).Solve();
        }
    }
}
