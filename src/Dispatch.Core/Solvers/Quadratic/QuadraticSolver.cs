using Dispatch.Core.Solvers.Quadratic.Algebra;

namespace Dispatch.Core.Solvers.Quadratic;

/// <summary>Solves a <see cref="QuadraticProgram"/>: an interior-point method finds the optimal face, and a polish lands on it.</summary>
internal static class QuadraticSolver
{
    /// <summary>The values of μ at which a polish is tried.</summary>
    private static readonly double[] Targets = [1e-8, 1e-10, 1e-12, 1e-14, 1e-16];

    /// <summary>A full polish that fails even at this μ is seldom helped by going on.</summary>
    private const double NearTieMu = 1e-10;

    private const int MostForecasts = 4;

    /// <summary>From this many segments on, setting up, with CSparse's ordering, can take longer than a stop may.</summary>
    private const int SlowToSetUpSegments = 50_000;

    /// <param name="forecast">It changes only how long the solve takes.</param>
    public static ProgramSolution Solve(QuadraticProgram program, SolveControl control, PriceForecast? forecast = null)
    {
        for (var tries = 0; forecast is not null && tries < MostForecasts; tries++)
        {
            var partial = Attempt(program, control, forecast);
            if (partial.Status != ProgramStatus.Infeasible && partial.Tied is null)
            {
                break;
            }

            var prices = program.ColumnPrices(partial.Duals);
            if (!(partial.Status == ProgramStatus.Infeasible ? forecast.Release(program, prices) : forecast.Correct(program, prices)))
            {
                return partial;
            }
        }

        var solution = Attempt(program, control);
        if (solution.Status == ProgramStatus.Infeasible || solution.Tied is not null || solution.MeetsRowsExactly)
        {
            return solution;
        }

        var retried = SolveNearlyInfeasible(program, control);
        return retried.Tied is not null || solution.Status == ProgramStatus.Failed ? retried : solution;
    }

    private static ProgramSolution Attempt(QuadraticProgram program, SolveControl control, PriceForecast? forecast = null)
    {
        var form = SetUp(() => new StandardForm(program, forecast));
        if (form.OutOfReach is var (row, sign))
        {
            var certificate = new double[program.Rows.Length];
            certificate[row] = sign;
            return ProgramSolution.Infeasible(certificate);
        }

        var equations = SetUp(() => new NormalEquations(form.Matrix, control));
        var (path, polish) = SetUp(() => (new InteriorPoint(form, equations, control), new FacePolish(form, equations, control)));
        var unpolished = ProgramSolution.Failed;
        foreach (var target in Targets)
        {
            var outcome = path.Follow(target);
            if (outcome == PathOutcome.Infeasible)
            {
                return ProgramSolution.Infeasible(RowDuals(program, form, path.Duals));
            }

            if (polish.TryFrom(path, Precision.Full) || (path.Mu <= NearTieMu && polish.TryFrom(path, Precision.NearTies)))
            {
                return Read(program, form, polish.Fill, polish.Duals) with
                {
                    Tied = Ties(program, form, polish),
                    HasChoice = polish.HasChoice(),
                    IsDegenerate = polish.IsDegenerate,
                };
            }

            if (path.PrimalResidual * form.PowerScale <= 0.2 * StandardForm.ForgivenMiss)
            {
                unpolished = Read(program, form, path.Fill, path.Duals) with { MeetsRowsExactly = path.PrimalResidual <= 1e-10 };
            }

            if (outcome == PathOutcome.Stalled)
            {
                break;
            }
        }

        return unpolished;

        T SetUp<T>(Func<T> make) => program.SegmentCount < SlowToSetUpSegments ? make() : control.AwaitOrAbandon(make);
    }

    /// <summary>Finds the least miss of the hard rows. If that is forgiven, it moves their limits by as much and solves again.</summary>
    private static ProgramSolution SolveNearlyInfeasible(QuadraticProgram program, SolveControl control)
    {
        var elastic = Copy(
            program,
            segment => new Segment(segment.Width, 0),
            row => row.Limits with { Penalty = row.Limits.IsHard ? 1 : 0, Stiffness = 0 });
        var nearest = Attempt(elastic, control);
        if (nearest.Status != ProgramStatus.Solved)
        {
            return ProgramSolution.Failed;
        }

        if (DualBound(elastic, nearest.Duals) > StandardForm.ForgivenMiss)
        {
            return ProgramSolution.Infeasible(nearest.Duals);
        }

        var worst = 0.0;
        var widened = Copy(program, segment => segment, row =>
        {
            var (limits, excess) = (row.Limits, row.Limits.IsHard ? row.Limits.Excess(program.Activity(row, nearest.Values)) : 0);
            worst = Math.Max(worst, Math.Abs(excess));
            return limits with { Low = limits.Low + excess, High = limits.High + excess };
        });
        return worst <= 1.5 * StandardForm.ForgivenMiss && Attempt(widened, control) is { Status: ProgramStatus.Solved } solution
            ? solution
            : ProgramSolution.Failed;
    }

    private static double DualBound(QuadraticProgram program, double[] multipliers)
    {
        double[] duals = [.. multipliers.Select((dual, row) => program.Rows[row].Limits.Admissible(dual))];
        return duals.Select((dual, row) => program.Rows[row].Limits.DualValue(dual)).Sum()
            + program.ColumnPrices(duals).Select((price, column) => program.DualValue(column, price)).Sum();
    }

    private static QuadraticProgram Copy(QuadraticProgram program, Func<Segment, Segment> segmentOf, Func<ProgramRow, RowLimits> limitsOf)
    {
        var copy = new QuadraticProgram(program.ColumnCount, program.SegmentCount);
        for (var column = 0; column < program.ColumnCount; column++)
        {
            copy.AddColumn(program.Origin(column), [.. program.SegmentsOf(column).ToArray().Select(segmentOf)], program.SharingOf(column));
        }

        foreach (var row in program.Rows)
        {
            copy.CopyRow(program, row, limitsOf(row));
        }

        return copy;
    }

    private static ProgramSolution Read(QuadraticProgram program, StandardForm form, double[] partFills, double[] rowDuals)
    {
        var (fills, values) = (form.HeldFills.AsSpan().ToArray(), new double[program.ColumnCount]);
        for (var k = 0; k < form.SegmentOfPart.Length; k++)
        {
            fills[form.SegmentOfPart[k]] = Math.Min(partFills[k], form.Width[k]) * form.PowerScale;
        }

        for (var column = 0; column < values.Length; column++)
        {
            values[column] = program.Origin(column);
            foreach (var fill in fills.AsSpan(program.FirstSegment(column), program.SegmentsOf(column).Length))
            {
                values[column] += fill;
            }
        }

        return new ProgramSolution(ProgramStatus.Solved, values, RowDuals(program, form, rowDuals)) { Fills = fills };
    }

    private static double[] RowDuals(QuadraticProgram program, StandardForm form, double[] rowDuals)
    {
        var duals = new double[program.Rows.Length];
        for (var row = 0; row < rowDuals.Length; row++)
        {
            duals[form.Rows[row].Row] = rowDuals[row] * form.PriceScale;
        }

        return duals;
    }

    private static bool[] Ties(QuadraticProgram program, StandardForm form, FacePolish polish)
    {
        var tied = new bool[program.SegmentCount];
        for (var k = 0; k < form.SegmentOfPart.Length; k++)
        {
            tied[form.SegmentOfPart[k]] = polish.IsTied(k);
        }

        return tied;
    }
}
