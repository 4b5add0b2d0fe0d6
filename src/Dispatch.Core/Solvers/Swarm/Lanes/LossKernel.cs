using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Swarm.Lanes;

/// <summary>The loss formula for a block of particles.</summary>
internal sealed class LossKernel
{
    private const int PanelRows = 4;

    private readonly LossModel model;

    /// <summary>
    /// By symmetry, losses are B00 + Σᵢ Pᵢ·(B0ᵢ + Bᵢᵢ·Pᵢ + Σⱼ 2·Bᵢⱼ·Pⱼ) with j below i. That triangle is cut into panels of four rows,
    /// whose sums run side by side: each holds B0, then one entry per column. The first and shortest panel may have empty rows.
    /// </summary>
    private readonly FourRows[][] panels;

    public LossKernel(LossModel model)
    {
        this.model = model;
        panels = new FourRows[(model.B.Length + PanelRows - 1) / PanelRows][];
        for (var p = 0; p < panels.Length; p++)
        {
            var end = model.B.Length - (panels.Length - 1 - p) * PanelRows;
            panels[p] = new FourRows[end + 1];
            for (var column = -1; column < end; column++)
            {
                panels[p][column + 1] = new(Entry(end - 4, column), Entry(end - 3, column), Entry(end - 2, column), Entry(end - 1, column));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double> LossesMw(ReadOnlySpan<Vector512<double>> outputMw)
    {
        var lossesMw = Lane.All(model.B00);
        foreach (var panel in panels)
        {
            var first = Lane.All(panel[0].First);
            var second = Lane.All(panel[0].Second);
            var third = Lane.All(panel[0].Third);
            var fourth = Lane.All(panel[0].Fourth);
            var columns = panel.AsSpan(1);
            var outputs = outputMw[..columns.Length];
            for (var j = 0; j < columns.Length; j++)
            {
                ref readonly var column = ref columns[j];
                var output = outputs[j];
                first += output * Lane.All(column.First);
                second += output * Lane.All(column.Second);
                third += output * Lane.All(column.Third);
                fourth += output * Lane.All(column.Fourth);
            }

            var last = outputs.Length - 1;
            lossesMw += first * outputs[Math.Max(last - 3, 0)] + second * outputs[Math.Max(last - 2, 0)]
                + (third * outputs[Math.Max(last - 1, 0)] + fourth * outputs[last]);
        }

        return lossesMw;
    }

    /// <summary>∂losses/∂output of one unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double> MarginalLoss(int unit, ReadOnlySpan<Vector512<double>> outputMw)
    {
        var row = model.B[unit];
        var sum = Vector512<double>.Zero;
        for (var j = 0; j < row.Length; j++)
        {
            sum += outputMw[j] * Lane.All(row[j]);
        }

        return sum + sum + Lane.All(model.B0[unit]);
    }

    /// <summary>Column −1 stands for B0.</summary>
    private double Entry(int row, int column) =>
        row < 0 || column > row ? 0 : column < 0 ? model.B0[row] : column == row ? model.B[row][row] : 2 * model.B[row][column];

    private readonly record struct FourRows(double First, double Second, double Third, double Fourth);
}
