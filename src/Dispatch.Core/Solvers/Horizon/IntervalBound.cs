using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.BranchAndBound;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Horizon;

/// <summary>
/// A lower bound from the intervals solved apart. A ramp is not enforced but priced: for a price m on a unit's rise r, the term
/// m·(r − its limit) is never positive on a feasible schedule, so the sum of the intervals' optima bounds the horizon's for any prices.
/// </summary>
internal sealed class IntervalBound
{
    /// <summary>A search that this cuts short still gives a valid bound.</summary>
    private const long NodesPerInterval = 2_000;

    /// <summary>The newest subgradient's weight in the running mean that sets the direction, which damps its zigzag.</summary>
    private const double Freshness = 0.1;

    /// <summary>Of Polyak's step. They are small, since most of the distance to the known cost is a gap that no price closes.</summary>
    private const double FirstStepFactor = 0.03, SmallestStepFactor = 1e-5;
    private const int MostFailuresPerStepSize = 3;

    private readonly DispatchProblem problem;
    private readonly Corridor[] corridors;
    private readonly double relativeGap;

    /// <summary>[interval][unit], on the rise into that interval: positive for the limit on rises, negative for that on falls.</summary>
    private double[][] bestPrices;
    private double bestBound = double.NegativeInfinity;
    private double[][] meanOutputMw = [];

    private IntervalBound(DispatchProblem problem, Corridor[] corridors, double relativeGap)
    {
        (this.problem, this.corridors, this.relativeGap) = (problem, corridors, relativeGap);
        bestPrices = ByIntervalAndUnit((_, _) => 0);
    }

    /// <summary>Lines, reserves and caps only rule schedules out or add to their cost, so leaving them out keeps the bound valid.</summary>
    /// <returns>Null where the problem has something that may make a schedule cheaper than its intervals' optima.</returns>
    public static IntervalBound? Of(DispatchProblem problem, Corridor[] corridors, double relativeGap) =>
        problem.Scenario.Stores.Count == 0
        && problem.Scenario.Request.PenaltyPrices is null or { UnservedPerMwh: null, SurplusPerMwh: null, RampExcessPerMwh: null }
        && problem.Scenario.Request.EmissionPolicies?.Values.Any(policy => policy.PricePerMass > 0) != true
            ? new IntervalBound(problem, corridors, relativeGap)
            : null;

    /// <summary>Solves the intervals with ramps unpriced, and reports the bound.</summary>
    /// <returns>Their optima, [interval][unit]; null where one of them has none, or the time ran out.</returns>
    public double[][]? Start(SolveControl control)
    {
        (bestBound, var outputMw) = SolveApart(bestPrices, control);
        control.ReportBound(bestBound);
        meanOutputMw = outputMw ?? [];
        return outputMw;
    }

    /// <summary>Raises the bound by subgradient steps on the prices, each sized by the distance to a known schedule's cost.</summary>
    public void Raise(double knownObjective, SolveControl control)
    {
        var (stepFactor, failures) = (FirstStepFactor, 0);
        while (meanOutputMw.Length > 0 && stepFactor > SmallestStepFactor
            && SolverSettings.GapBetween(knownObjective, bestBound) > relativeGap)
        {
            var direction = ByIntervalAndUnit(MeanExcessMw);
            var squaredLength = direction.Sum(row => row.Sum(mw => mw * mw));
            var step = stepFactor * (knownObjective - bestBound) / problem.IntervalHours / squaredLength;
            var prices = ByIntervalAndUnit((t, i) => StepPrice(t, i, step * direction[t][i]));
            if (!double.IsFinite(step) || SolveApart(prices, control) is not (var bound, { } outputMw))
            {
                return;
            }

            meanOutputMw = ByIntervalAndUnit((t, i) => (1 - Freshness) * meanOutputMw[t][i] + Freshness * outputMw[t][i]);
            if (bound > bestBound + 1e-4 * (knownObjective - bestBound))
            {
                (bestBound, bestPrices, stepFactor, failures) = (bound, prices, Math.Min(2, 1.2 * stepFactor), 0);
                control.ReportBound(bound);
            }
            else if (++failures == MostFailuresPerStepSize)
            {
                (stepFactor, failures) = (stepFactor / 2, 0);
            }
        }
    }

    /// <summary>How far the mean schedule is past the limit that is priced or, with none priced, past the one that it breaks.</summary>
    private double MeanExcessMw(int t, int i)
    {
        var riseMw = t == 0 ? 0 : meanOutputMw[t][i] - meanOutputMw[t - 1][i];
        var (highMw, lowMw) = (corridors[i].RiseMw[t], -corridors[i].FallMw[t]);
        return riseMw - bestPrices[t][i] switch
        {
            > 0 => highMw,
            < 0 => lowMw,
            _ => Math.Clamp(riseMw, lowMw, highMw),
        };
    }

    /// <summary>A price stops at zero before it changes sign, since the other sign belongs to the other limit.</summary>
    private double StepPrice(int t, int i, double change) =>
        bestPrices[t][i] * (bestPrices[t][i] + change) < 0 ? 0 : bestPrices[t][i] + change;

    private (double Bound, double[][]? OutputMw) SolveApart(double[][] prices, SolveControl control)
    {
        var limits = new SearchLimits(relativeGap / 4, NodesPerInterval);
        var (boundPerHour, outputMw, complete) = (0.0, new double[problem.IntervalCount][], true);
        for (var t = 0; t < outputMw.Length; t++)
        {
            var answer = control.ShouldStop ? null : BusSolver.Solve(PricedInterval(t, prices), limits, control.ForSubproblem());
            if (answer is null or { StoppedBy: StopReason.Infeasible })
            {
                return (double.NegativeInfinity, null);
            }

            boundPerHour += answer.LowerBoundPerHour - prices[t].Select((price, i) => price switch
            {
                > 0 => price * corridors[i].RiseMw[t],
                < 0 => -price * corridors[i].FallMw[t],
                _ => 0,
            }).Sum();
            complete &= answer.OutputMw is not null;
            outputMw[t] = answer.OutputMw ?? [];
        }

        return (boundPerHour * problem.IntervalHours, complete ? outputMw : null);
    }

    private BusProblem PricedInterval(int t, double[][] prices)
    {
        var interval = BusProblem.Of(problem, t);
        return interval with
        {
            Units = [.. interval.Units.Select((unit, i) => unit with
            {
                Reach = corridors[i].Hull(t),
                ExtraPricePerMwh = prices[t][i] - (t + 1 < prices.Length ? prices[t + 1][i] : 0),
            })],
        };
    }

    private double[][] ByIntervalAndUnit(Func<int, int, double> valueAt) =>
        [.. Enumerable.Range(0, problem.IntervalCount).Select(t => corridors.Select((_, i) => valueAt(t, i)).ToArray())];
}
