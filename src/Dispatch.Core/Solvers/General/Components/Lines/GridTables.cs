using System.Collections.Concurrent;
using Dispatch.Core.Grid;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Algebra;

namespace Dispatch.Core.Solvers.General.Components.Lines;

/// <summary>What is worked out from the grid once, and kept for later rounds and intervals.</summary>
internal sealed class GridTables(DispatchModel model)
{
    /// <summary>Past this many, outage factors are worked out again each time.</summary>
    private const long MostKeptFactors = 40_000_000;

    /// <summary>Factors this large mean that negative reactances leave the rest of the grid unable to carry the lost flow.</summary>
    private const double SingularFactor = 1 / Tolerance.ZeroCoefficient;

    private readonly ConcurrentDictionary<(Topology, int), double[]?> outageFactors = [];
    private readonly ConcurrentDictionary<Topology, List<LoopStep[]>> loops = [];
    private readonly double[]?[] baseFlowsMw = new double[]?[model.Problem.IntervalCount];
    private long keptFactors;

    /// <summary>[line]. Null for an outage that the grid cannot survive, which is skipped.</summary>
    /// <param name="work">[line]: takes the factors that are not kept.</param>
    public double[]? OutageFactors(Topology topology, int outage, double[] work)
    {
        if (!topology.CanLose(outage))
        {
            return null;
        }

        if (outageFactors.TryGetValue((topology, outage), out var factors))
        {
            return factors;
        }

        var keeps = Interlocked.Add(ref keptFactors, work.Length) < MostKeptFactors;
        factors = keeps ? new double[work.Length] : work;
        topology.OutageFactors(outage, factors);
        factors = DenseKernels.LargestMagnitude(factors) < SingularFactor ? factors : null;
        return keeps ? outageFactors[(topology, outage)] = factors : factors;
    }

    public List<LoopStep[]> LoopsOf(Topology topology) => loops.GetOrAdd(topology, FindLoops);

    /// <summary>[line]: the flows when only demand is there, and each reference bus supplies it.</summary>
    public double[] BaseFlowsMw(int interval) =>
        baseFlowsMw[interval] ??= model.Grid.TopologyAt(interval).FlowsMw(Array.ConvertAll(model.Problem.BusDemandMw[interval], mw => -mw));

    private List<LoopStep[]> FindLoops(Topology topology)
    {
        List<LoopStep[]> found = [];
        foreach (var loop in topology.FindLoops())
        {
            model.Control.ThrowIfStopped();
            found.Add(loop);
        }

        return found;
    }
}
