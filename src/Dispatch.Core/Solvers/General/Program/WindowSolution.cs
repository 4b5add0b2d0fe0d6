using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Quadratic;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>In rising order of what it says against the relaxation.</summary>
internal enum RelaxedStatus
{
    /// <summary>The point meets every row, though it may breach what the relaxation leaves out.</summary>
    Solved,

    /// <summary>There is a bound, but neither a point that meets the rows nor a proof that none does.</summary>
    Unresolved,
    Infeasible,
}

/// <summary>What the relaxation of one window gave. Bound and objective are in money per hour, summed over the intervals.</summary>
internal sealed record WindowSolution(RelaxedStatus Status, double Bound)
{
    /// <summary>The polish can miss a dependent row, so up to this many outputs its word that duals are unique is not taken.</summary>
    private const int SmallProblem = 100;

    /// <summary>The true cost of the point.</summary>
    public double Objective { get; private init; } = double.PositiveInfinity;

    /// <summary>Empty where the program was not solved.</summary>
    public IntervalPoint[] Points { get; private init; } = [];

    /// <summary>
    /// The multipliers that are not zero. Of an infeasible window, those of its proof, and the bound is the proven miss.
    /// </summary>
    public List<TaggedValue> Binding { get; init; } = [];

    /// <inheritdoc cref="Lagrangian.Gaps"/>
    public List<ConcaveGap> Gaps { get; private init; } = [];

    /// <summary>The rows that were missed at their penalty.</summary>
    public List<TaggedValue> Misses { get; private init; } = [];

    /// <summary>With the multipliers of the curved rows, for the next solve to start from.</summary>
    public Linearisation? Linearisation { get; private init; }

    /// <summary>The program and its multipliers by row, where there is a point.</summary>
    public (WindowProgram Program, double[] Duals)? Source { get; private init; }

    /// <summary>[row]: whether its multiplier may not be unique. Null where any may not be.</summary>
    public bool[]? LooseRows { get; private init; }

    /// <summary>Whether the simplex method found it. To that method, rows that stay slack cost next to nothing.</summary>
    public bool IsVertex { get; private init; }

    /// <summary>Whether it is refuted or pays a penalty for very little, or is too close to call.</summary>
    public bool IsNarrowMiss => Status == RelaxedStatus.Infeasible ? Bound <= Tolerance.NarrowMiss : Points.Length == 0 || PaysForLittle;

    /// <summary>Whether no point was found that meets the curved rows, but one that misses them by very little.</summary>
    public bool IsNearlyRestored => Status == RelaxedStatus.Unresolved && Source?.Program.Restores == true && Misses.Count > 0
        && Misses.TrueForAll(miss => Math.Abs(miss.Value) <= Tolerance.NarrowMiss);

    /// <summary>The sum of the sizes of its multipliers.</summary>
    public double Sensitivity { get; private init; }

    private bool PaysForLittle { get; init; }

    /// <summary>Reads a point that is taken to meet its rows.</summary>
    public static WindowSolution Read(WindowProgram program, ProgramSolution solution, Lagrangian lagrangian)
    {
        IntervalPoint[] points = [.. program.Window.Intervals.Select(t => new IntervalPoint(program, t, solution.Values, lagrangian))];
        List<TaggedValue> misses = [];
        var objective = program.FixedCostPerHour
            + program.PlainColumns().Sum(column => program.Program.Cost(column, solution.Values[column]))
            + program.Window.Model.SelfValued.Sum(component => points.Sum(point => component.CostPerHour(program, point, misses)))
            + ChargeMisses(program, solution.Values, misses);
        var isKnownUnique = solution.HasUniqueDuals && program.Window.Model.Problem.LimitCount > SmallProblem;
        return new WindowSolution(RelaxedStatus.Solved, lagrangian.Value)
        {
            Objective = objective,
            Points = points,
            Binding = lagrangian.Binding,
            Misses = misses,
            Gaps = lagrangian.Gaps,
            Linearisation = lagrangian.Linearisation,
            Source = (program, lagrangian.Duals),
            Sensitivity = lagrangian.Duals.Sum(Math.Abs),
            LooseRows = solution.LooseRows ?? (isKnownUnique ? new bool[program.Tags.Count] : null),
            IsVertex = solution.LooseRows is not null,
            PaysForLittle = program.Program.PenaltyColumns.Keys
                .Select(column => solution.Values[column] - program.Program.Origin(column))
                .Concat(misses.Select(miss => Math.Abs(miss.Value)))
                .Any(missMw => missMw > Tolerance.Violation && missMw <= program.Window.Model.Problem.NarrowMw),
        };
    }

    /// <summary>Lists the priced rows that are missed, and returns what they cost. A near miss has moved its limit by now.</summary>
    private static double ChargeMisses(WindowProgram program, double[] values, List<TaggedValue> misses)
    {
        var cost = 0.0;
        for (var row = 0; row < program.Tags.Count; row++)
        {
            if (program.Program.Rows[row].Limits is { IsHard: false, Penalty: > 0 and var penalty }
                && program.Program.Excess(row, values) is var excess && Math.Abs(excess) > Tolerance.Violation
                && !program.GuideRows.Contains(row))
            {
                misses.Add(new TaggedValue(program.Tags[row], excess));
                cost += penalty * Math.Abs(excess);
            }
        }

        return cost;
    }
}
