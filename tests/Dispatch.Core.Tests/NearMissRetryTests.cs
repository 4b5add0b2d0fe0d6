using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Tests.General;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests;

/// <summary>A proof that rests on a narrow miss holds only once a solve with a margin has borne it out.</summary>
public sealed class NearMissRetryTests
{
    private static readonly Scenario Request = Requests.BuiltIn("valve-3");

    private static readonly Attempt CutShort =
        new(new DispatchResult { Outcome = Outcome.NoSolution, StoppedBy = StopReason.TimeLimit, Final = true }, 0);

    private static readonly DispatchResult Proven =
        new() { Outcome = Outcome.Optimal, StoppedBy = StopReason.Gap, Final = true, Objective = 100, LowerBound = 100, Intervals = [] };

    [Theory]
    [InlineData(2e-6, Outcome.NoSolution)]
    [InlineData(5, Outcome.Infeasible)]
    public void Only_a_wide_miss_is_infeasible_without_the_retry(double missMw, Outcome expected)
    {
        var first = new DispatchResult
        {
            Outcome = Outcome.Infeasible,
            StoppedBy = StopReason.Infeasible,
            Final = true,
            Diagnosis = [new Diagnosis(0, ConstraintKind.Capacity, ["G1"], missMw, "Short.")],
        };

        Assert.Equal(expected, NearMissRetry.Improve(first, new DispatchProblem(Request), _ => CutShort).Outcome);
    }

    /// <summary>At prices of ten million, a margin of a millionth is worth 10.</summary>
    [Theory]
    [InlineData(0, 80, 0.2)]
    [InlineData(1e7, 70, 0.3)]
    public void A_retry_that_is_cut_short_leaves_the_bound_from_before_the_narrow_miss(double sensitivity, double bound, double gap)
    {
        var control = Solves.Unlimited();
        var problem = new DispatchProblem(Request, control) { Sensitivity = sensitivity };
        control.ReportBound(80);
        problem.HasNarrowRefutation = true;
        control.ReportBound(100);

        var result = NearMissRetry.Improve(Proven, problem, _ => CutShort);

        Assert.Equal((Outcome.Feasible, StopReason.TimeLimit), (result.Outcome, result.StoppedBy));
        Assert.Equal((100, bound, gap), (result.Objective, result.LowerBound, result.RelativeGap));
    }

    [Fact]
    public void A_retry_that_finds_nothing_better_leaves_the_proof() => Assert.Same(
        Proven, NearMissRetry.Improve(Proven, new DispatchProblem(Request) { HasNarrowRefutation = true }, _ => new Attempt(Proven, 0)));
}
