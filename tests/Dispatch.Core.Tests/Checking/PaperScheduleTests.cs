using Dispatch.Core.Model.Results;
using static Dispatch.Core.Tests.Checking.Evaluations;

namespace Dispatch.Core.Tests.Checking;

/// <summary>
/// The schedules printed by Coelho and Lee (2008), against figures recomputed from the paper's data by a separate program.
/// </summary>
public class PaperScheduleTests
{
    [Fact]
    public void The_best_15_unit_schedule_falls_short_and_breaks_four_ramps()
    {
        var evaluation = Evaluate(Request("coelho-15", 2630,
        [
            440.4990, 179.5947, 21.0524, 87.1376, 360.7675, 395.8330, 432.0085, 168.9198, 162.0, 138.4343, 52.6294, 66.8875, 62.7471,
            47.5574, 27.6065,
        ]));

        Assert.False(evaluation.Feasible);
        Assert.Equal(33_135.30, evaluation.TotalCost, 0.005);
        Assert.Equal(46.65, evaluation.Intervals[0].LossesMw, 0.005);
        Assert.Equal(-32.97, evaluation.Intervals[0].MismatchMw, 0.005);
        Assert.Equal(["G2", "G5", "G7", "G8"], evaluation.Violations.Where(v => v.Kind == ConstraintKind.Ramp).Select(v => v.Elements[0]));
        Assert.Equal(32.97, Assert.Single(evaluation.Violations, v => v.Kind != ConstraintKind.Ramp).AmountMw, 0.005);
    }

    [Fact]
    public void The_20_unit_lambda_iteration_schedule_has_its_printed_cost_and_losses()
    {
        var evaluation = Evaluate(Request("coelho-20", 2500,
        [
            512.7805, 169.1033, 126.8898, 102.8657, 113.6836, 73.5710, 115.2878, 116.3994, 100.4062, 106.0267, 150.2394, 292.7648,
            119.1154, 30.8340, 115.8057, 36.2545, 66.8590, 87.9720, 100.8033, 54.3050,
        ]));

        Assert.Equal(62_456.64, evaluation.TotalCost, 0.02);
        Assert.Equal(91.967, evaluation.TotalLossesMwh, 0.001);
    }

    private static string Request(string systemId, double demandMw, double[] outputMw) => $$"""
        {"systemId": "{{systemId}}", "demandMw": {{demandMw}},
         "schedule": { {{string.Join(", ", outputMw.Select((mw, i) => $"\"G{i + 1}\": {mw}"))}} } }
        """;
}
