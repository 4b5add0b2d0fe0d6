using Dispatch.Core.Model;

namespace Dispatch.Core.Solvers.Contract;

/// <summary>The options that every method shares, with their defaults filled in.</summary>
internal sealed record SolverSettings(SolverMethod Method, long Seed, double TimeLimitSeconds, double RelativeGap, int Threads)
{
    public const long SeedLimit = 1L << 53;

    /// <summary>
    /// The nodes after which the general solver's search gives up. Unlike a time limit, it ends every run at the same place.
    /// </summary>
    public long MostNodes { get; init; } = long.MaxValue;

    /// <summary>False for a solve whose schedule no one will get, and is therefore not worth a late stop.</summary>
    public bool WantsEarlySchedule { get; init; } = true;

    public static SolverSettings Of(SolverOptions? options) => new(
        options?.Method ?? (NamesSwarmOption(options) ? SolverMethod.Pso : SolverMethod.Auto),
        options?.Seed ?? Random.Shared.NextInt64(SeedLimit),
        options?.TimeLimitSeconds ?? 30,
        options?.RelativeGap ?? 1e-6,
        Math.Min(options?.Threads ?? int.MaxValue, Environment.ProcessorCount));

    /// <summary>A commitment is proven to a wider gap by default, as is usual in the field.</summary>
    public static SolverSettings For(JobRequest request) => request is { CommitUnits: true, Solver: null or { RelativeGap: null } }
        ? Of(request.Solver) with { RelativeGap = 1e-3 }
        : Of(request.Solver);

    public static bool NamesSwarmOption(SolverOptions? options) => options is not null
        && options with { Method = null, Seed = null, TimeLimitSeconds = null, RelativeGap = null, Threads = null } != new SolverOptions();

    /// <summary>Whether a bound proves an objective optimal.</summary>
    public bool ClosesGap(double objective, double lowerBound) => GapBetween(objective, lowerBound) <= RelativeGap;

    public static double GapBetween(double objective, double lowerBound) => (objective - lowerBound) / Math.Max(1, Math.Abs(objective));
}
