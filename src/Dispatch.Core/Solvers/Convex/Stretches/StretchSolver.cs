using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Convex.Smooth;
using Dispatch.Core.Solvers.Quadratic;

namespace Dispatch.Core.Solvers.Convex.Stretches;

/// <summary>Solves the program of one stretch, expanded about one point, and backs its answer with the Lagrangian.</summary>
internal static class StretchSolver
{
    /// <summary>The change of demand that finds the price on one side of a kink.</summary>
    private const double NudgeMw = 2e-5;

    /// <summary>Up to this size a second solve, for prices that are easier to read, takes no time that anyone would notice.</summary>
    private const int SmallProgram = 250;

    /// <param name="settles">Whether ties among outputs and among prices are settled as a final answer needs.</param>
    public static StretchSolution Solve(Stretch stretch, Expansion? expansion, bool settles)
    {
        var (program, control) = (new StretchProgram(stretch, expansion), stretch.Model.Control);
        var solution = QuadraticSolver.Solve(program.Program, control, Forecaster.For(program));
        if (solution.Status != ProgramStatus.Solved || program.Restores)
        {
            return Refute(program, solution);
        }

        var values = settles ? FairShares.Choose(program.Program, solution, control) : solution.Values;
        var read = StretchSolution.Read(program, values, Lagrangian.Bound(program, solution.Duals));
        var mustNameSide = stretch.Model.Problem is { IntervalCount: 1, HasNetwork: false };
        return settles && solution.IsDegenerate && (mustNameSide || program.Program.SegmentCount <= SmallProgram)
            ? WithOneSidedPrices(program, read, PriceBasis.NextMw)
                ?? WithOneSidedPrices(program, read, PriceBasis.LastMw)
                ?? read with { Basis = PriceBasis.Dual }
            : read;
    }

    /// <summary>A proof that the rows cannot be met, if the multipliers give one. Else no bound, and perhaps a point.</summary>
    private static StretchSolution Refute(StretchProgram program, ProgramSolution solution)
    {
        var refutation = solution.Status == ProgramStatus.Failed ? null : Lagrangian.Refutation(program, solution.Duals);
        if (refutation?.Value > 0.5 * StandardForm.ForgivenMiss)
        {
            return new StretchSolution(RelaxedStatus.Infeasible, refutation.Value) { Duals = refutation.Tagged() };
        }

        var unresolved = new StretchSolution(RelaxedStatus.Unresolved, double.NegativeInfinity);
        return refutation is not null && solution.Status == ProgramStatus.Solved
            ? StretchSolution.Read(program, solution.Values, refutation) with { Status = unresolved.Status, Bound = unresolved.Bound }
            : unresolved;
    }

    /// <summary>
    /// At a kink many multipliers are optimal. Those for a little more demand, or a little less, are the ones at its sides.
    /// </summary>
    private static StretchSolution? WithOneSidedPrices(StretchProgram program, StretchSolution solution, PriceBasis side)
    {
        var balances = Enumerable.Range(0, program.Tags.Count)
            .Where(row => program.Tags[row].Role == RowRole.Balance && program.Program.Rows[row].Count > 0)
            .Select(row => (Row: row, program.Program.Rows[row].Limits))
            .ToList();
        var nudgeMw = side == PriceBasis.NextMw ? NudgeMw : -NudgeMw;
        balances.ForEach(
            balance => program.Program.SetLimits(balance.Row, RowLimits.Exactly(balance.Limits.Low + nudgeMw, balance.Limits.Penalty)));
        var nudged = QuadraticSolver.Solve(program.Program, program.Stretch.Model.Control);
        balances.ForEach(balance => program.Program.SetLimits(balance.Row, balance.Limits));
        return nudged.Tied is not null && Lagrangian.Bound(program, nudged.Duals) is var lagrangian
            && lagrangian.Value >= solution.Bound - 1e-8 * (1 + Math.Abs(solution.Bound))
            ? solution with { Duals = lagrangian.Tagged(), Basis = side }
            : null;
    }
}
