using Dispatch.Core.Grid;

namespace Dispatch.Core.Solvers.Convex.Lines;

/// <summary>Outage factors, kept for later rounds and intervals while there is room, and worked out again beyond that.</summary>
internal sealed class OutageTable(PowerGrid grid)
{
    private const long MostKeptFactors = 40_000_000;

    /// <summary>Factors this large mean that negative reactances leave the rest of the grid unable to carry the lost flow.</summary>
    private const double SingularFactor = 1e12;

    private readonly Dictionary<(Topology, int), double[]?> kept = [];
    private readonly double[] work = new double[grid.Outages.Length > 0 ? grid.Branches.Length : 0];

    /// <summary>[line], valid until the next call. Null for an outage that the grid cannot survive, which is skipped.</summary>
    public double[]? FactorsOf(Topology topology, int outage)
    {
        if (!topology.CanLose(outage))
        {
            return null;
        }

        if (kept.TryGetValue((topology, outage), out var factors))
        {
            return factors;
        }

        var keeps = (long)kept.Count * work.Length < MostKeptFactors;
        factors = keeps ? new double[work.Length] : work;
        topology.OutageFactors(outage, factors);
        factors = Quadratic.Algebra.DenseKernels.LargestMagnitude(factors) < SingularFactor ? factors : null;
        return keeps ? kept[(topology, outage)] = factors : factors;
    }
}
