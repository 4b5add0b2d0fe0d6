using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Contract;

/// <summary>A way to solve dispatch problems. It keeps no state between calls.</summary>
internal interface ISolver
{
    /// <summary>It is never given a problem with any other feature.</summary>
    Features Takes { get; }

    /// <summary>Whether a problem that it takes is one that it is good at. If not, a more general solver gets it.</summary>
    bool Suits(DispatchProblem problem) => true;

    /// <param name="problem">Every unit has a path through its horizon.</param>
    Solution Solve(DispatchProblem problem, SolverSettings settings, SolveControl control);
}
