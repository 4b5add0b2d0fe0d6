using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics.Algebra;

namespace Dispatch.Core.Solvers.Numerics.Quadratic;

/// <summary>Solves a <see cref="QuadraticProgram"/>: an interior-point method finds the optimal face, and a polish lands on it.</summary>
internal static class QuadraticSolver
{
    /// <summary>A full polish that fails even at this μ is seldom helped by going on.</summary>
    private const double NearTieMu = 1e-10;

    /// <summary>Multipliers this many times the steepest slope have run away, as they do where the rows cannot quite be met.</summary>
    private const double RunawayDuals = 1e6;

    private const int MostForecasts = 4;
    private const int MostRefinements = 3;
    private const double RefinedMagnification = 1 << 16, RefinedRadius = 1.0 / (1 << 10);

    /// <summary>From this many segments on, setting up, with CSparse's ordering, can take longer than a stop may.</summary>
    private const int SlowToSetUpSegments = 50_000;

    /// <summary>Up to this size, an answer that is good but not polished is worth another solve.</summary>
    private const int QuickToRefineSegments = 500;

    /// <summary>The values of μ at which a polish is tried.</summary>
    private static readonly double[] Targets = [1e-8, 1e-10, 1e-12, 1e-14, 1e-16];

    /// <summary>
    /// Limits that are missed by no more than they forgive are moved in the program itself. The solution and its multipliers are then
    /// those of the program as it stands.
    /// </summary>
    /// <param name="forecast">It changes only how long the solve takes.</param>
    /// <param name="sharesTies">Whether to choose among optimal solutions by <see cref="FairShares"/>.</param>
    /// <param name="warm">It too changes only how long the solve takes, and is brought up to date.</param>
    public static ProgramSolution Solve(
        QuadraticProgram program, SolveControl control, PriceForecast? forecast = null, bool sharesTies = false, WarmStart? warm = null)
    {
        var foreseen = forecast is null ? null : SolveByForecast(program, control, forecast);
        warm?.Solution = foreseen ?? warm.Solution;
        var solution = foreseen ?? SolveReduced(program, control, warm);
        if (!solution.IsPolished && !solution.MeetsRowsExactly && !NearMisses.IsRefuted(program, solution))
        {
            var forgiven = NearMisses.SolveWithHardRowsMoved(program, control);
            solution = forgiven.Status == ProgramStatus.Solved || solution.Status != ProgramStatus.Solved ? forgiven : solution;
        }
        else if (solution is { Status: ProgramStatus.Solved, IsPolished: false } && program.SegmentCount <= QuickToRefineSegments)
        {
            solution = Refine(program, solution.Values, control) ?? solution;
        }

        return solution.Status == ProgramStatus.Solved ? Finish(program, solution, control, sharesTies) : solution;
    }

    /// <summary>What follows any method's optimum: ties are shared, and priced limits that are all but met are moved.</summary>
    public static ProgramSolution Finish(QuadraticProgram program, ProgramSolution solution, SolveControl control, bool sharesTies)
    {
        solution = sharesTies ? solution with { Values = FairShares.Choose(program, solution, control) } : solution;
        if (DenseKernels.LargestMagnitude(solution.Values) > Restriction.VastWidth)
        {
            // Values of this size meet their rows only as well as a sum of them can be rounded.
            solution = solution with { Values = Refine(program, solution.Values, control, mayTouchBox: true)?.Values ?? solution.Values };
        }

        return NearMisses.MovePricedLimits(program, solution.Values)
            ? solution with { HasUniqueDuals = false, LooseRows = null }
            : solution;
    }

    /// <summary>Forgives nothing, so a program that it calls infeasible may be only nearly so.</summary>
    public static ProgramSolution SolveExactly(
        QuadraticProgram program, SolveControl control, PriceForecast? forecast = null, WarmStart? warm = null)
    {
        var restriction = Restriction.For(program);
        while (true)
        {
            var form = SetUp(program, control, () => new StandardForm(program, restriction, forecast));
            var (solution, fills) = Attempt(program, form, warm, control);
            var isSolved = solution.Status == ProgramStatus.Solved;
            if (form.HasBoxedColumns && (isSolved ? form.TouchesBox(solution.Values) : !NearMisses.IsRefuted(program, solution)))
            {
                restriction = restriction.WithLargerBox();
            }
            else if (isSolved && form.UsesCappedPart(fills))
            {
                restriction = restriction with { CapsSlopes = false };
            }
            else
            {
                return solution with { HasVastColumns = form.HasBoxedColumns };
            }
        }
    }

    /// <summary>
    /// Solves the program again in a magnified box about a point that is near its optimum, and follows that box for a few steps.
    /// </summary>
    /// <returns>Null where that gives no polished solution inside the box.</returns>
    public static ProgramSolution? Refine(QuadraticProgram program, double[] values, SolveControl control, bool mayTouchBox = false)
    {
        for (var tries = 0; tries < MostRefinements; tries++)
        {
            var magnifier = new Magnifier(program, values, RefinedMagnification, RefinedRadius);
            var magnified = magnifier.Columns(keepsCosts: true);
            foreach (var row in program.Rows)
            {
                // Rows that can only just be met leave the interior-point method no interior, so each gets a little.
                var room = row.Limits.IsHard ? RefinedMagnification * Tolerance.SamePoint / 4 : 0;
                magnified.CopyRow(program, row, (magnifier.LimitsOf(row) with { Forgiven = room }).Widened());
            }

            if (SolveExactly(magnified, control) is not { IsPolished: true } steps)
            {
                return null;
            }

            values = magnifier.ValuesOf(steps.Values);
            if (mayTouchBox || !magnifier.TouchesBox(steps.Values))
            {
                return steps with { Values = values, HasUniqueDuals = false };
            }
        }

        return null;
    }

    private static ProgramSolution SolveReduced(QuadraticProgram program, SolveControl control, WarmStart? warm)
    {
        var substitution = program.Definitions.Count > 0 ? new Substitution(program) : null;
        var solution = SolveExactly(substitution?.Reduced ?? program, control, warm: warm);
        warm?.Solution = solution;
        return substitution?.Expand(solution) ?? solution;
    }

    /// <returns>Null where the forecast stays wrong, or the program has no clean answer with it.</returns>
    private static ProgramSolution? SolveByForecast(QuadraticProgram program, SolveControl control, PriceForecast forecast)
    {
        for (var tries = 0; tries < MostForecasts; tries++)
        {
            var partial = SolveExactly(program, control, forecast);
            if (partial.Status != ProgramStatus.Infeasible && !partial.IsPolished)
            {
                return null;
            }

            var prices = program.ColumnPrices(partial.Duals);
            var wasWrong = partial.IsPolished ? forecast.Correct(program, prices) : forecast.Release(program, prices);
            if (!wasWrong)
            {
                return partial;
            }
        }

        return null;
    }

    /// <returns>The solution, and the fills of the form's parts in it.</returns>
    private static (ProgramSolution Solution, double[] Fills) Attempt(
        QuadraticProgram program, StandardForm form, WarmStart? warm, SolveControl control)
    {
        if (form.OutOfReach is var (row, sign))
        {
            var certificate = new double[program.Rows.Length];
            certificate[row] = sign;
            return (ProgramSolution.Infeasible(certificate), []);
        }

        var equations = SetUp(program, control, () => new NormalEquations(form.Matrix, control, warm?.Equations));
        warm?.Equations = equations;
        var polish = SetUp(program, control, () => new FacePolish(form, equations, control));
        if (warm?.For(program) is { } near && polish.TryFrom(near))
        {
            return (Polished(program, form, polish), polish.Fill);
        }

        var path = SetUp(program, control, () => new InteriorPoint(form, equations, control));
        (ProgramSolution, double[]) unpolished = (ProgramSolution.Failed, []);
        foreach (var target in Targets)
        {
            var outcome = path.Follow(target);
            if (outcome == PathOutcome.Infeasible)
            {
                return (ProgramSolution.Infeasible(form.ProgramDuals(path.Duals)), []);
            }

            var hasRunAway = DenseKernels.LargestMagnitude(path.Duals) > RunawayDuals * (1 + form.SteepestSlope);
            if (!hasRunAway
                && (polish.TryFrom(path, Precision.Full) || (path.Mu <= NearTieMu && polish.TryFrom(path, Precision.NearTies))))
            {
                return (Polished(program, form, polish), polish.Fill);
            }

            var miss = path.PrimalResidual * form.ValueScale;
            if (miss <= 10 * Tolerance.Violation)
            {
                var solution = new ProgramSolution(ProgramStatus.Solved, form.ProgramValues(path.Fill), form.ProgramDuals(path.Duals));
                unpolished = (solution with { MeetsRowsExactly = miss <= Tolerance.Violation && !hasRunAway }, [.. path.Fill]);
            }

            if (outcome == PathOutcome.Stalled)
            {
                break;
            }
        }

        return unpolished;
    }

    private static ProgramSolution Polished(QuadraticProgram program, StandardForm form, FacePolish polish)
    {
        var tied = new bool[program.SegmentCount];
        for (var part = 0; part < form.SegmentOfPart.Length; part++)
        {
            tied[form.SegmentOfPart[part]] = polish.IsTied(part) && !form.IsCapped(part);
        }

        return new ProgramSolution(ProgramStatus.Solved, form.ProgramValues(polish.Fill), form.ProgramDuals(polish.Duals))
        {
            Tied = tied,
            HasChoice = polish.HasChoice(),
            HasUniqueDuals = !form.DropsTightRow && polish.HasUniqueDuals(),
        };
    }

    private static T SetUp<T>(QuadraticProgram program, SolveControl control, Func<T> make) =>
        program.SegmentCount < SlowToSetUpSegments ? make() : control.AwaitOrAbandon(make);
}
