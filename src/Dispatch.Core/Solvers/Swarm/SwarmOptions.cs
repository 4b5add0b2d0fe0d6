using Dispatch.Core.Model;

namespace Dispatch.Core.Solvers.Swarm;

internal static class SwarmOptions
{
    /// <summary>The options with every swarm default filled in.</summary>
    public static SolverOptions WithDefaults(SolverOptions options) => options;

    /// <summary>Swarm options outside their ranges. The options are otherwise unchecked, and an unreadable number is NaN.</summary>
    public static IEnumerable<Fault> Faults(SolverOptions options) => [];

    /// <summary>What the swarm cannot take in an otherwise valid request, each by name.</summary>
    public static IEnumerable<Fault> Refusals(Scenario scenario) => [];
}
