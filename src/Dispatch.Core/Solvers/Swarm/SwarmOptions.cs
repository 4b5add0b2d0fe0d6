using Dispatch.Core.Model;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Solvers.Swarm.Lanes;
using Dispatch.Core.Solvers.Swarm.Motion;

namespace Dispatch.Core.Solvers.Swarm;

/// <summary>What a request may ask of the swarm.</summary>
internal static class SwarmOptions
{
    private const double LargestWeight = 100;

    /// <summary>The options with every swarm default filled in.</summary>
    public static SolverOptions WithDefaults(SolverOptions options)
    {
        var parameters = SwarmParameters.Of(options);
        return options with
        {
            ConstraintHandling = parameters.ConstraintHandling,
            Variant = parameters.Variant,
            Particles = parameters.Particles,
            Iterations = parameters.Iterations,
            Runs = parameters.Runs,
            CognitiveWeight = parameters.CognitiveWeight,
            SocialWeight = parameters.SocialWeight,
            InertiaStart = parameters.InertiaStart,
            InertiaEnd = parameters.InertiaEnd,
            MaxVelocityFraction = parameters.MaxVelocityFraction,
            BoundStepFraction = parameters.BoundStepFraction,
            BalancePenalty = parameters.BalancePenalty,
            ZonePenalty = parameters.ZonePenalty,
            GaussianStdDev = parameters.GaussianStdDev,
            ChaosStart = parameters.ChaosStart,
            ChaosControl = parameters.ChaosControl,
        };
    }

    /// <summary>Swarm options outside their ranges. The options are otherwise unchecked, and an unreadable number is NaN.</summary>
    public static IEnumerable<Fault> Faults(SolverOptions options) => new[]
    {
        FromTo("variant", options.Variant, 1, Variants.Count),
        FromTo("particles", options.Particles, 1, Limits.Particles),
        FromTo("iterations", options.Iterations, 1, Limits.Iterations),
        FromTo("runs", options.Runs, 1, Limits.Runs),
        FromTo("cognitiveWeight", options.CognitiveWeight, 0, LargestWeight),
        FromTo("socialWeight", options.SocialWeight, 0, LargestWeight),
        FromTo("inertiaStart", options.InertiaStart, 0, LargestWeight),
        FromTo("inertiaEnd", options.InertiaEnd, 0, LargestWeight),
        PositiveUpTo("maxVelocityFraction", options.MaxVelocityFraction, 1),
        FromTo("boundStepFraction", options.BoundStepFraction, 0, 1),
        FromTo("balancePenalty", options.BalancePenalty, 0, Limits.Magnitude),
        FromTo("zonePenalty", options.ZonePenalty, 0, Limits.Magnitude),
        PositiveUpTo("gaussianStdDev", options.GaussianStdDev, LargestWeight),
        PositiveUpTo("chaosControl", options.ChaosControl, 4),
        Check(
            "chaosStart",
            options.ChaosStart,
            options.ChaosStart is > 0 and < 1 and not (0.25 or 0.5 or 0.75),
            "between 0 and 1, and none of 0.25, 0.5 and 0.75, from which the logistic map is not chaotic"),
    }.OfType<Fault>();

    /// <summary>What the swarm cannot take in an otherwise valid request, each by name.</summary>
    public static IEnumerable<Fault> Refusals(Scenario scenario)
    {
        var request = scenario.Request;
        (bool IsUsed, string Pointer, string Name)[] features =
        [
            (scenario.Stores.Count > 0, request.SystemId is null ? "/system/storage" : "/systemId", "storage"),
            (scenario.Reserves.Count > 0, "/reserves", "reserves"),
            (request.EmissionPolicies is { Count: > 0 }, "/emissionPolicies", "emission prices or caps (emissionPolicies)"),
            (request.PenaltyPrices is { } prices && prices != new PenaltyPrices(), "/penaltyPrices", "penalty prices (penaltyPrices)"),
        ];
        foreach (var (_, pointer, name) in features.Where(feature => feature.IsUsed))
        {
            yield return new Fault(pointer, $"The method pso cannot take {name}. Use the method auto or exact.");
        }

        // Fewer particles than a block holds take as much memory as a whole one.
        var (particles, outputs) = (SwarmParameters.Of(request.Solver).Particles, (long)scenario.Units.Count * scenario.IntervalCount);
        if (Lane.Count * outputs > Limits.SwarmPositions)
        {
            yield return new Fault(
                "/solver/method",
                $"The method pso takes at most {Limits.SwarmPositions / Lane.Count} outputs (units times intervals), but the request has "
                + $"{outputs}. Use the method auto.");
        }
        else if (particles * outputs > Limits.SwarmPositions)
        {
            yield return new Fault(
                "/solver/particles",
                $"Particles times units times intervals may be at most {Limits.SwarmPositions}, but is {particles * outputs}. "
                + $"Use at most {Limits.SwarmPositions / outputs} particles, or the method auto.");
        }
    }

    private static Fault? FromTo(string name, double? value, double least, double most) =>
        Check(name, value, value >= least && value <= most, $"from {least} to {most}");

    private static Fault? PositiveUpTo(string name, double? value, double most) =>
        Check(name, value, value > 0 && value <= most, $"above 0 and at most {most}");

    private static Fault? Check(string name, double? value, bool isAllowed, string allowed) =>
        value is null || isAllowed ? null : new Fault($"/solver/{name}", $"{name} must be {allowed}, but is {value}.");
}
