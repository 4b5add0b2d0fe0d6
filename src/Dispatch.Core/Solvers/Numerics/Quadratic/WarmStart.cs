using Dispatch.Core.Solvers.Numerics.Algebra;

namespace Dispatch.Core.Solvers.Numerics.Quadratic;

/// <summary>What one solve leaves for the next, in a series of programs that differ only in their numbers. For one thread.</summary>
internal sealed class WarmStart
{
    /// <summary>A smaller program is as quickly solved afresh.</summary>
    private const int LeastSegments = 150;

    public ProgramSolution? Solution { get; set; }

    /// <summary>Their order of elimination serves again where the matrix has the same pattern.</summary>
    public NormalEquations? Equations { get; set; }

    /// <summary>The last solution, if its face is worth trying in this program.</summary>
    public ProgramSolution? For(QuadraticProgram program) =>
        Solution is { IsPolished: true } && program.SegmentCount >= LeastSegments
        && Solution.Values.Length == program.ColumnCount && Solution.Duals.Length == program.Rows.Length
            ? Solution
            : null;
}
