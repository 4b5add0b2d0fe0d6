using Dispatch.Core.Solvers.Convex.Smooth;

namespace Dispatch.Core.Solvers.Convex.Stretches;

/// <summary>
/// Sequential quadratic programming for a stretch with losses or emissions: it expands them about the last solution until that stays
/// put. Where the tangents admit no point, it sets costs aside until it has found one, or a proof that there is none.
/// </summary>
internal sealed class CurvedSolver(Stretch stretch, bool settles)
{
    private const int MostSteps = 60;

    /// <summary>The errors left after a step of this size are of the order of its square.</summary>
    private const double SettledStepMw = 1e-4;

    private const double MetLossesMw = 2e-7;

    /// <summary>In money per MWh: the damping that is first tried when steps stop shrinking.</summary>
    private const double FirstDamping = 1e-2;

    /// <summary>Keeps a search for any feasible point from wandering among them.</summary>
    private const double RestoringDamping = 1e-6;

    private readonly DispatchModel model = stretch.Model;

    /// <param name="start">Its outputs need not lie in the stretch's ranges.</param>
    /// <param name="cutoff">A bound that is high enough to stop at.</param>
    public StretchSolution Solve(Expansion start, double cutoff)
    {
        var expansion = start with { OutputMw = [.. start.OutputMw.Select(WithinRanges)] };
        var (bound, lastStepMw) = (double.NegativeInfinity, double.PositiveInfinity);
        StretchSolution? latest = null, feasible = null;
        for (var step = 0; step < MostSteps && bound < cutoff; step++)
        {
            var solution = StretchSolver.Solve(stretch, expansion, settles);
            if (solution.Status == RelaxedStatus.Infeasible)
            {
                return solution;
            }

            if (solution.Expansion is not { } weighed)
            {
                if (expansion.Restores || !model.HasCurvedTerms)
                {
                    break;
                }

                (expansion, lastStepMw) =
                    (Unweighted(expansion) with { Restores = true, Damping = RestoringDamping }, double.PositiveInfinity);
                continue;
            }

            var (stepMw, isMet) = (StepMw(expansion, solution), MeetsCurvedRows(solution));
            (latest, bound) = (solution, Math.Max(bound, solution.Bound));
            feasible = isMet && !expansion.Restores ? solution : feasible;
            if (stepMw <= SettledStepMw && (expansion.Restores ? !isMet && stepMw <= 1e-3 * SettledStepMw : isMet))
            {
                break;
            }

            var next = weighed with { OutputMw = [.. solution.Points.Select(point => point.OutputMw)] };
            expansion = expansion.Restores && isMet ? Unweighted(next) : Damped(next, expansion, stepMw / lastStepMw);
            lastStepMw = stepMw;
        }

        // The tilts must be those that gave the bound, so the best of earlier bounds is used only to stop.
        return bound >= cutoff && latest is not null ? latest with { Status = RelaxedStatus.Unresolved }
            : feasible ?? (latest ?? new StretchSolution(default, bound)) with { Status = RelaxedStatus.Unresolved };
    }

    private static Expansion Unweighted(Expansion expansion) =>
        new(expansion.OutputMw, new double[expansion.LossPrices.Length], new double[expansion.CapPrices.Length]);

    /// <summary>A cap that one step leaves slack may well bind in the next, so its curvature fades rather than vanishes.</summary>
    private static Expansion Damped(Expansion next, Expansion last, double stepRatio)
    {
        var least = next.Restores ? RestoringDamping : 0;
        return next with
        {
            CapPrices = [.. next.CapPrices.Zip(last.CapPrices, (price, lastPrice) => price > 0 ? price : lastPrice / 10)],
            Damping = stepRatio > 0.99 ? Math.Max(FirstDamping, 5 * last.Damping) : Math.Max(least, last.Damping / 2),
        };
    }

    private double[] WithinRanges(double[] wantedMw, int k)
    {
        var outputMw = new double[wantedMw.Length];
        foreach (var (column, unit) in model.LayoutAt(stretch.First + k).Units.Index())
        {
            var range = stretch.Curves[k][column].Range;
            outputMw[unit] = Math.Clamp(wantedMw[unit], range.LowMw, range.HighMw);
        }

        return outputMw;
    }

    private double StepMw(Expansion from, StretchSolution to)
    {
        var stepMw = 0.0;
        for (var k = 0; k < stretch.Count; k++)
        {
            for (var unit = 0; unit < model.IsCurved.Length; unit++)
            {
                stepMw = model.IsCurved[unit] ? Math.Max(stepMw, Math.Abs(to.Points[k].OutputMw[unit] - from.OutputMw[k][unit])) : stepMw;
            }
        }

        return stepMw;
    }

    private bool MeetsCurvedRows(StretchSolution solution)
    {
        var meetsLosses = model.Problem.Losses is not { } losses || Array.TrueForAll(solution.Points, point =>
            Math.Abs(losses.LossesMw(point.OutputMw) - point.Values[model.LayoutAt(point.Interval).LossColumn]) <= MetLossesMw);
        var hardCaps = stretch.Goal.Loosened == Family.EmissionCaps ? 0 : stretch.CapCount;
        return meetsLosses && model.Emissions.Caps.Take(hardCaps).All(cap => cap.Limit + 0.9 * cap.Tolerance >= solution.Points.Sum(
            point => model.LayoutAt(point.Interval).Units.Sum(unit => cap.Terms[unit].At(point.OutputMw[unit]))));
    }
}
