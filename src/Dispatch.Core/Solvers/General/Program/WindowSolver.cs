using Dispatch.Core.Solvers.Numerics.Duals;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Numerics.Simplex;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>Solves the program of one window, linearised at one point, and backs its answer with the Lagrangian.</summary>
/// <param name="last">[interval of the window]: a solution to forecast its prices from, if there is one.</param>
/// <param name="sharesTies">Whether ties among outputs are settled as a final answer needs.</param>
/// <param name="warm">For a window that is linearised again and again.</param>
internal sealed class WindowSolver(Window window, IntervalPoint?[] last, bool sharesTies, WarmStart? warm = null)
{
    /// <summary>Where stores or caps tie more, the simplex method would only use up its allowance of work.</summary>
    private const int MostTiedIntervals = 500;

    public Window Window => window;

    public WindowSolution Solve(Linearisation? linearisation)
    {
        var program = new WindowProgram(window, linearisation);
        return Read(program, SolveProgram(program));
    }

    private ProgramSolution SolveProgram(WindowProgram program)
    {
        var control = window.Model.Control;
        if (SuitsSimplex(program))
        {
            if (DualSimplex.Solve(program.Program, MultiplierGuess.For(program, last), control) is { } vertex)
            {
                return QuadraticSolver.Finish(program.Program, vertex, control, sharesTies);
            }

            program.HasDefeatedSimplex = true;
        }

        return QuadraticSolver.Solve(program.Program, control, Forecaster.For(program, last), sharesTies && !program.Restores, warm);
    }

    private WindowSolution Read(WindowProgram program, ProgramSolution solution)
    {
        if (solution.Status != ProgramStatus.Solved || program.Restores)
        {
            return Refute(program, solution);
        }

        // At a kink the multipliers can be as large as an unused penalty, or larger, though small ones would do.
        var lagrangian = Lagrangian.Bound(program, solution.Duals, solution.Values);
        if ((solution.HasVastColumns || (lagrangian.IsBlurred && !solution.HasUniqueDuals))
            && OptimalDuals.Moderate(program.Program, solution.Values, window.Model.Control) is { } duals
            && Lagrangian.Bound(program, duals, solution.Values) is var sharper && sharper.Value > lagrangian.Value)
        {
            lagrangian = sharper;
        }

        return WindowSolution.Read(program, solution, lagrangian);
    }

    /// <summary>A window that has defeated the simplex method would do so again with a few more rows.</summary>
    private bool SuitsSimplex(WindowProgram program)
    {
        program.HasDefeatedSimplex = last[0] is { Source.Program: { HasDefeatedSimplex: true, Window: var earlier } }
            && (earlier.First, earlier.Count) == (window.First, window.Count);
        return program is { Linearisation: null, IsMeshed: false, HasDefeatedSimplex: false }
            && !(window.Model.TiesAllIntervals && window.Count > MostTiedIntervals)
            && LinearForm.Suits(program.Program);
    }

    /// <summary>A proof that the rows cannot be met, if the multipliers give one. Else no bound, and perhaps a point.</summary>
    private static WindowSolution Refute(WindowProgram program, ProgramSolution solution)
    {
        var refutation = solution.Status == ProgramStatus.Failed ? null : Lagrangian.Refutation(program, solution.Duals);
        if (refutation?.Value > 0)
        {
            return new WindowSolution(RelaxedStatus.Infeasible, refutation.Value) { Binding = refutation.Binding };
        }

        var unresolved = new WindowSolution(RelaxedStatus.Unresolved, double.NegativeInfinity);
        return refutation is not null && solution.Status == ProgramStatus.Solved
            ? WindowSolution.Read(program, solution, refutation) with { Status = unresolved.Status, Bound = unresolved.Bound }
            : unresolved;
    }
}
