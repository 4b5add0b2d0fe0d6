using CSparse;
using CSparse.Double.Factorization;
using CSparse.Factorization;
using CSparse.Storage;
using Dispatch.Core.Model;

namespace Dispatch.Core.Checking;

/// <summary>
/// The flows that injections cause in one topology. Each island's first bus is its angle reference and takes up any imbalance.
/// </summary>
internal sealed class DcPowerFlow
{
    /// <summary>An imbalance at a bus that is worth another solve to remove.</summary>
    private const double NegligibleMw = 1e-10;
    private const int MostSolves = 3;

    private readonly Topology topology;
    private readonly double[] shiftFlowMw;
    private readonly ISparseFactorization<double> factors;
    private readonly double[] imbalanceMw;
    private readonly double[] angleStep;

    private DcPowerFlow(Scenario scenario, Topology topology, double[] mwPerRadian, ISparseFactorization<double> factors)
    {
        (this.topology, MwPerRadian, this.factors) = (topology, mwPerRadian, factors);
        shiftFlowMw = [.. scenario.Lines.Select((line, l) => -mwPerRadian[l] * double.DegreesToRadians(line.ShiftDegrees ?? 0))];
        (imbalanceMw, angleStep) = (new double[scenario.BusCount], new double[scenario.BusCount]);
    }

    /// <summary>By line; 0 for one out of service.</summary>
    public double[] MwPerRadian { get; }

    /// <returns>Null where negative reactances cancel positive ones, so that flows are not determined.</returns>
    public static DcPowerFlow? Create(Scenario scenario, Topology topology)
    {
        var baseMva = scenario.System.Network?.BaseMva ?? 1;
        double[] mwPerRadian =
            [.. scenario.Lines.Select((line, l) => topology.InService[l] ? baseMva / (line.Reactance * (line.Tap ?? 1)) : 0)];
        var matrix = SusceptanceMatrix(topology, mwPerRadian);
        try
        {
            // Negative reactances make the matrix indefinite, and then only a factorisation that pivots is stable.
            return new DcPowerFlow(scenario, topology, mwPerRadian, mwPerRadian.Any(susceptance => susceptance < 0)
                ? SparseLU.Create(matrix, ColumnOrdering.MinimumDegreeAtPlusA, tol: 0.01)
                : SparseLDL.Create(matrix, ColumnOrdering.MinimumDegreeAtPlusA));
        }
        catch (Exception singular) when (singular.GetType() == typeof(Exception))
        {
            // CSparse reports a zero pivot with the base exception type.
            return null;
        }
    }

    /// <summary>The flows for the net injections at the buses, phase shifts included.</summary>
    public double[] FlowsMw(double[] injectionMw)
    {
        var flowMw = (double[])shiftFlowMw.Clone();
        Balance(injectionMw, flowMw);
        return flowMw;
    }

    /// <summary>
    /// Adds flows that obey Kirchhoff's voltage law until the current law holds at every bus. Solving again for what rounding
    /// left over keeps the flows exact where reactances span many orders of magnitude.
    /// </summary>
    public void Balance(double[] injectionMw, double[] flowMw)
    {
        var (fromBus, toBus) = (topology.FromBus, topology.ToBus);
        for (var solves = 0; solves < MostSolves && LargestImbalanceMw(injectionMw, flowMw) > NegligibleMw; solves++)
        {
            factors.Solve(imbalanceMw, angleStep);
            for (var l = 0; l < flowMw.Length; l++)
            {
                flowMw[l] += MwPerRadian[l] * (angleStep[fromBus[l]] - angleStep[toBus[l]]);
            }
        }
    }

    /// <summary>How far the flows are from Kirchhoff's current law at the worst bus that is not a reference.</summary>
    public double LargestImbalanceMw(double[] injectionMw, double[] flowMw)
    {
        injectionMw.CopyTo(imbalanceMw, 0);
        for (var l = 0; l < flowMw.Length; l++)
        {
            imbalanceMw[topology.FromBus[l]] -= flowMw[l];
            imbalanceMw[topology.ToBus[l]] += flowMw[l];
        }

        foreach (var root in topology.IslandRoots)
        {
            imbalanceMw[root] = 0;
        }

        var largestMw = 0.0;
        foreach (var mw in imbalanceMw)
        {
            largestMw = Math.Max(largestMw, Math.Abs(mw));
        }

        return largestMw;
    }

    private static CompressedColumnStorage<double> SusceptanceMatrix(Topology topology, double[] mwPerRadian)
    {
        var busCount = topology.IslandOf.Length;
        var entries = new CoordinateStorage<double>(busCount, busCount, busCount + 2 * mwPerRadian.Length);
        var diagonal = new double[busCount];
        for (var l = 0; l < mwPerRadian.Length; l++)
        {
            var (from, to) = (topology.FromBus[l], topology.ToBus[l]);
            diagonal[from] += mwPerRadian[l];
            diagonal[to] += mwPerRadian[l];
            if (topology.InService[l] && !IsReference(from) && !IsReference(to))
            {
                entries.At(from, to, -mwPerRadian[l]);
                entries.At(to, from, -mwPerRadian[l]);
            }
        }

        for (var bus = 0; bus < busCount; bus++)
        {
            entries.At(bus, bus, IsReference(bus) ? 1 : diagonal[bus]);
        }

        return CompressedColumnStorage<double>.OfIndexed(entries);

        bool IsReference(int bus) => topology.IslandRoots[topology.IslandOf[bus]] == bus;
    }
}
