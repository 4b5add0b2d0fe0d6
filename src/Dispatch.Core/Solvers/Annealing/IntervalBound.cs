using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.SingleBus;

namespace Dispatch.Core.Solvers.Annealing;

/// <summary>
/// A lower bound from the intervals solved apart. A ramp is not enforced but priced: for a price m on a unit's rise r, the term
/// m·(r − its limit) is never positive on a feasible schedule, so the sum of the intervals' optima bounds the horizon's for any prices.
/// </summary>
internal sealed class IntervalBound
{
    /// <summary>Lines, reserves and caps only rule schedules out or add to their cost, so leaving them out keeps the bound valid.</summary>
    private const Features Takes = Features.SeveralIntervals | Features.LossCoefficients | Features.Network | Features.PricedOverloads
        | Features.Reserves | Features.PricedReserveShortfall | Features.EmissionCaps;

    /// <summary>A search that this cuts short still gives a valid bound.</summary>
    private const long NodesPerInterval = 2_000;

    /// <summary>The newest subgradient's weight in the running mean that sets the direction, which damps its zigzag.</summary>
    private const double Freshness = 0.1;

    /// <summary>Of Polyak's step. They are small, since most of the distance to the known cost is a gap that no price closes.</summary>
    private const double FirstStepFactor = 0.03, SmallestStepFactor = 1e-5;
    private const int MostFailuresPerStepSize = 3;

    private readonly DispatchProblem problem;
    private readonly double relativeGap;

    /// <summary>[interval][unit], on the rise into that interval: positive for the limit on rises, negative for that on falls.</summary>
    private double[][] bestPrices;
    private double bestBound = double.NegativeInfinity;
    private double[][] meanOutputMw = [];

    private IntervalBound(DispatchProblem problem, double relativeGap)
    {
        this.problem = problem;
        this.relativeGap = relativeGap;
        bestPrices = ByIntervalAndUnit((_, _) => 0);
    }

    /// <returns>Null where the problem has something that may make a schedule cheaper than its intervals' optima.</returns>
    public static IntervalBound? Of(DispatchProblem problem, double relativeGap) =>
        problem.HasOnly(Takes) ? new IntervalBound(problem, relativeGap) : null;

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
        var stepFactor = FirstStepFactor;
        var failures = 0;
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
                bestBound = bound;
                bestPrices = prices;
                stepFactor = Math.Min(2, 1.2 * stepFactor);
                failures = 0;
                control.ReportBound(bound);
            }
            else if (++failures == MostFailuresPerStepSize)
            {
                stepFactor = stepFactor / 2;
                failures = 0;
            }
        }
    }

    /// <summary>How far the mean schedule is past the limit that is priced or, with none priced, past the one that it breaks.</summary>
    private double MeanExcessMw(int t, int i)
    {
        var riseMw = t == 0 ? 0 : meanOutputMw[t][i] - meanOutputMw[t - 1][i];
        var (lowMw, highMw) = AllowedRise(t, i);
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
        var boundPerHour = 0.0;
        var outputMw = new double[problem.IntervalCount][];
        var complete = true;
        for (var t = 0; t < outputMw.Length; t++)
        {
            var answer = control.ShouldStop ? null : BusSolver.Solve(PricedInterval(t, prices), limits, control.ForSubproblem());
            if (answer is null or { StoppedBy: StopReason.Infeasible })
            {
                return (double.NegativeInfinity, null);
            }

            boundPerHour += answer.LowerBoundPerHour - prices[t].Select((price, i) => price switch
            {
                > 0 => price * AllowedRise(t, i).HighMw,
                < 0 => price * AllowedRise(t, i).LowMw,
                _ => 0,
            }).Sum();
            complete &= answer.OutputMw is not null;
            outputMw[t] = answer.OutputMw ?? [];
        }

        return (boundPerHour * problem.IntervalHours, complete ? outputMw : null);
    }

    private MwRange AllowedRise(int t, int i) =>
        problem.IsRamped(t, i) ? new MwRange(-problem.Units[i].FallMw, problem.Units[i].RiseMw) : MwRange.Everything;

    private BusProblem PricedInterval(int t, double[][] prices) => new(problem, t)
    {
        ExtraPricePerMwh = [.. prices[t].Select((price, i) => price - (t + 1 < prices.Length ? prices[t + 1][i] : 0))],
    };

    private double[][] ByIntervalAndUnit(Func<int, int, double> valueAt) =>
        [.. Enumerable.Range(0, problem.IntervalCount).Select(t => problem.Units.Select((_, i) => valueAt(t, i)).ToArray())];
}
