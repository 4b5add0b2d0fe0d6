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

    private readonly Dictionary<(Topology, int), double[]?> outageFactors = [];
    private readonly Dictionary<Topology, List<LoopStep[]>> loops = [];
    private readonly Dictionary<int, double[]> baseFlowsMw = [];
    private readonly double[] work = new double[model.Grid.Outages.Length > 0 ? model.Grid.Branches.Length : 0];

    /// <summary>[line], valid until the next call. Null for an outage that the grid cannot survive, which is skipped.</summary>
    public double[]? OutageFactors(Topology topology, int outage)
    {
        if (!topology.CanLose(outage))
        {
            return null;
        }

        if (outageFactors.TryGetValue((topology, outage), out var factors))
        {
            return factors;
        }

        var keeps = (long)outageFactors.Count * work.Length < MostKeptFactors;
        factors = keeps ? new double[work.Length] : work;
        topology.OutageFactors(outage, factors);
        factors = DenseKernels.LargestMagnitude(factors) < SingularFactor ? factors : null;
        return keeps ? outageFactors[(topology, outage)] = factors : factors;
    }

    public List<LoopStep[]> LoopsOf(Topology topology)
    {
        if (!loops.TryGetValue(topology, out var found))
        {
            found = [];
            foreach (var loop in topology.FindLoops())
            {
                model.Control.ThrowIfStopped();
                found.Add(loop);
            }
        }

        return loops[topology] = found;
    }

    /// <summary>[line]: the flows when only demand is there, and each reference bus supplies it.</summary>
    public double[] BaseFlowsMw(int interval) => baseFlowsMw.TryGetValue(interval, out var known)
        ? known
        : baseFlowsMw[interval] = model.Grid.TopologyAt(interval).FlowsMw(Array.ConvertAll(model.Problem.BusDemandMw[interval], mw => -mw));
}
