namespace Dispatch.Core.Model.Results;

/// <summary>The runs of a swarm job. The statistics are of cost over all runs, with the sample deviation.</summary>
public sealed record SwarmReport
{
    public required int Variant { get; init; }

    public required IReadOnlyList<SwarmRun> Runs { get; init; }

    public required double MinCost { get; init; }

    public required double MeanCost { get; init; }

    public required double StdDevCost { get; init; }

    public required double MaxCost { get; init; }

    public required int FeasibleRuns { get; init; }

    public required double MeanRunMs { get; init; }

    /// <summary>The best run's fitness by iteration, thinned when long.</summary>
    public required IReadOnlyList<double> Convergence { get; init; }

    /// <summary>The iterations between two points of convergence.</summary>
    public required int ConvergenceStride { get; init; }
}

/// <summary>A run as the swarm left it, before any final repair.</summary>
/// <param name="Cost">Fuel alone.</param>
/// <param name="Fitness">Cost plus penalties.</param>
public sealed record SwarmRun(double Cost, double Fitness, double MismatchMw, bool Feasible);
