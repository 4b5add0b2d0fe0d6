using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Model.Results;
using Dispatch.TestSupport;

namespace Dispatch.Benchmarks.General;

internal sealed class GridBenchmark : IBenchmark
{
    private static readonly string[] Cases = ["1354_pegase", "2000_goc", "2869_pegase", "10000_goc"];

    public string Name => "grid";

    public string Summary => "PGLib's large grids beside HiGHS and Clarabel, as published and heavily congested, and with all outages.";

    public Task<int> RunAsync(string[] args)
    {
        // Memory is the process's peak, so the cases that are measured for it come first, the smaller before the larger.
        var secured = Case("2000_goc") with { AllLineContingencies = true };
        Console.WriteLine("| Case | Outcome | First solve (ms) | Peak memory (MB) |\n|---|---|--:|--:|");
        var isRight = Cold("10000_goc", Case("10000_goc"));
        isRight &= Cold("2000_goc, all outages", secured);
        isRight &= Cold("The same, overloads priced", secured with { PenaltyPrices = new PenaltyPrices { LineOverloadPerMwh = 1000 } });

        Console.WriteLine($"\n{Race.Header}");
        foreach (var name in Cases)
        {
            isRight &= Race.Run(name, Case(name)).Agrees;
        }

        foreach (var name in Cases)
        {
            var congested = Grids.Congested(Case(name).System!, factor: 1.3, marginMw: 10);
            isRight &= Race.Run($"{name}, congested", new JobRequest { System = congested }).Agrees;
        }

        return Task.FromResult(isRight ? 0 : 1);
    }

    private static JobRequest Case(string name) => Race.Required(ThirdParty.Pglib(name));

    private static bool Cold(string name, JobRequest request)
    {
        var result = new DispatchRun(Race.OnOneThread(request)).Solve();
        Console.WriteLine($"| {name} | {result.Outcome} | {result.SolveMs:N0} | {Memory.PeakMb:F0} |");
        return result.Outcome is Outcome.Optimal or Outcome.Infeasible;
    }
}
