using Dispatch.Core.Grid;
using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Reporting;

/// <summary>What the lines lose in serving one more MW at each bus, from a slack that is spread over its island by demand.</summary>
internal sealed class MarginalLosses(Scenario scenario, PowerGrid grid)
{
    private const int MostSteps = 500;

    /// <summary>
    /// [bus]. Let v be the MW that the reference bus supplies for one at each bus. A line's further loss is itself drawn at its ends, so
    /// v = 1 − Σ lines 2k·f·(v at its ends, averaged)·(its shift factor), which is solved by iterating.
    /// </summary>
    /// <param name="flowMw">[line].</param>
    /// <param name="demandMw">[bus].</param>
    public double[] At(int interval, double[] flowMw, double[] demandMw)
    {
        var topology = grid.TopologyAt(interval);
        var supplied = Array.ConvertAll(demandMw, _ => 1.0);
        var weights = new (int Line, double Weight)[flowMw.Length];
        var change = double.PositiveInfinity;
        for (var step = 0; step < MostSteps && change > Tolerance.ZeroCoefficient; step++)
        {
            foreach (var (line, branch) in grid.Branches.Index())
            {
                weights[line] = (line, scenario.LossPerMwSquared(line) * flowMw[line] * (supplied[branch.From] + supplied[branch.To]));
            }

            change = 0;
            foreach (var (bus, factor) in topology.ShiftFactors(weights).Index())
            {
                change = Math.Max(change, Math.Abs(1 - factor - supplied[bus]));
                supplied[bus] = 1 - factor;
            }
        }

        var ofSlack = IslandMeans.Of(supplied, topology.IslandOf, topology.IslandCount, demandMw);
        return [.. supplied.Select((mw, bus) => mw / ofSlack[topology.IslandOf[bus]] - 1)];
    }
}
