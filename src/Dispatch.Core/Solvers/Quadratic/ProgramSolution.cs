namespace Dispatch.Core.Solvers.Quadratic;

internal enum ProgramStatus
{
    Solved,
    Infeasible,

    /// <summary>Neither a solution nor a proof that there is none was found.</summary>
    Failed,
}

/// <param name="Values">[column].</param>
/// <param name="Duals">[row]. For an infeasible program, multipliers that prove it so.</param>
internal sealed record ProgramSolution(ProgramStatus Status, double[] Values, double[] Duals)
{
    /// <summary>[segment].</summary>
    public double[] Fills { get; init; } = [];

    /// <summary>[segment]: whether any fill of it costs the same at these multipliers. Null if the solution is not exact.</summary>
    public bool[]? Tied { get; init; }

    /// <summary>Of a solution that is not exact: whether it misses its rows by no more than rounding.</summary>
    public bool MeetsRowsExactly { get; init; }

    /// <summary>Whether other values may be optimal too.</summary>
    public bool HasChoice { get; init; }

    /// <summary>Whether other multipliers may be optimal too.</summary>
    public bool IsDegenerate { get; init; }

    public static ProgramSolution Failed { get; } = new(ProgramStatus.Failed, [], []);

    public static ProgramSolution Infeasible(double[] certificate) => new(ProgramStatus.Infeasible, [], certificate);
}
