using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core;

/// <summary>
/// The solvers forgive each constraint a near miss, but keep the limits of units and stores. Several of those can fall short together by
/// more than one constraint forgives, as when each is rounded to six decimals. A request that fails or pays a penalty by so little is
/// solved again with all those limits widened, first by half of the checker's tolerance and then by nearly all of it.
/// </summary>
internal static class NearMissRetry
{
    /// <summary>A miss can be this many times the limit's own, through a weak line or a store's short interval.</summary>
    private const double MostLeverage = 100;

    private static readonly double[] MarginsMw = [Tolerance.AtLimit / 2, Tolerance.NearMiss];

    /// <param name="solveWithMargin">See <see cref="DispatchProblem.MarginMw"/>.</param>
    public static DispatchResult Improve(DispatchResult result, Scenario scenario, Func<double, DispatchResult> solveWithMargin)
    {
        var limitCount = (double)(scenario.Units.Count + scenario.Stores.Count) * scenario.IntervalCount;
        var nearMw = (MostLeverage + limitCount) * Tolerance.AtLimit;
        try
        {
            foreach (var marginMw in MarginsMw)
            {
                if (IsNearMiss(result, nearMw) && solveWithMargin(marginMw) is var retried && IsBetter(retried, result))
                {
                    result = retried;
                }
            }
        }
        catch (OperationCanceledException)
        {
            // What has been found stands.
        }

        return result;
    }

    private static bool IsNearMiss(DispatchResult result, double nearMw) => result.Outcome == Outcome.Infeasible
        ? result.Diagnosis.All(reason => reason.ShortfallMw <= nearMw)
        : result.Outcome == Outcome.Optimal && result.Violations.Any(violation => violation.AmountMw <= nearMw);

    private static bool IsBetter(DispatchResult retried, DispatchResult result) => result.Outcome == Outcome.Infeasible
        ? retried.Intervals is not null
        : retried.Outcome == Outcome.Optimal && retried.Violations.Count < result.Violations.Count;
}
