using System.Runtime.InteropServices;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Algebra;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Swarm.Space;

namespace Dispatch.Core.Solvers.Swarm.Repair;

/// <summary>
/// Moves an area's outputs, within a box, until they balance and overload no line. Few lines bind, so a limit becomes a row of the
/// projection only once it is broken. Losses are linearised afresh in each round, which makes the rounds Newton steps.
/// </summary>
internal sealed class FlowRepair(int unitCount, bool forgivesNearMisses, LineMonitor? lines, StopCheck stop)
{
    private const int MostRounds = 200;
    private const int RowsPerRound = 12;

    /// <summary>Far from the answer, linearised losses can make a feasible box look empty.</summary>
    private const int RetriesWithLosses = 3;

    private readonly int mostRows = MostRows(unitCount);
    private readonly Projection projection = new(unitCount, stop);
    private readonly double[] x = new double[unitCount];
    private readonly double[] marginalLoss = new double[unitCount];

    /// <summary>Pools, of which the first rowCount are in use: each constraint, and the row that is its linearisation.</summary>
    private readonly List<Constraint> constraints = [new(new double[unitCount])];
    private readonly List<LinearRow> rows = [new(unitCount) { IsEquality = true }];
    private int rowCount;

    /// <summary>The most constraints held at once, which bounds the memory and the time of one step.</summary>
    public static int MostRows(int unitCount) => Math.Min(1000, 2_000_000 / Math.Max(1, unitCount));

    /// <summary>Forgets the line limits found so far, and starts from the area's balance alone.</summary>
    public void Begin(BalanceArea area)
    {
        rowCount = 1;
        Array.Fill(constraints[0].PerOutput, 1, 0, area.Units.Length);
        constraints[0] = constraints[0] with { PerLoss = -1, BoundMw = area.DemandMw };
    }

    /// <param name="outputMw">By unit of the system.</param>
    /// <param name="box">By unit of the area.</param>
    public bool Repair(BalanceArea area, Span<double> outputMw, ReadOnlySpan<MwRange> box)
    {
        var point = x.AsSpan(0, box.Length);
        for (var k = 0; k < box.Length; k++)
        {
            outputMw[area.Units[k]] = point[k] = box[k].Clamp(outputMw[area.Units[k]]);
        }

        var retries = area.Losses is null ? 0 : RetriesWithLosses;
        for (var round = 0; round < MostRounds && !stop.IsDueAfter(area.Losses is null ? box.Length : unitCount * unitCount); round++)
        {
            var linearLossesAtZero = Linearise(area, outputMw, point);
            var holds = projection.Project(point, box, CollectionsMarshal.AsSpan(rows)[..rowCount], AcceptedMw(area));
            for (var k = 0; k < box.Length; k++)
            {
                outputMw[area.Units[k]] = point[k];
            }

            if (!holds && retries-- <= 0)
            {
                return false;
            }

            var lossesMw = area.LossesMw(outputMw);
            var lossErrorMw = area.Losses is null ? 0 : lossesMw - linearLossesAtZero - DenseKernels.Dot(point, marginalLoss);
            if (holds && Math.Abs(lossErrorMw) <= OutputRanges.AimFor(lossesMw) && Inspect(area, outputMw, lossesMw) is { } verdict)
            {
                return verdict && !stop.IsStopped;
            }
        }

        return false;
    }

    /// <summary>The residual that it settles for where it can do no better.</summary>
    private double AcceptedMw(BalanceArea area) =>
        forgivesNearMisses ? Tolerance.NearMiss : Tolerance.Violation + OutputRanges.AimFor(area.DemandMw);

    /// <summary>Turns each constraint into a row, with losses ≈ intercept + marginalLoss·x. Returns the intercept.</summary>
    private double Linearise(BalanceArea area, ReadOnlySpan<double> outputMw, ReadOnlySpan<double> point)
    {
        for (var k = 0; k < point.Length && !(area.Losses is not null && stop.IsDueAfter(unitCount)); k++)
        {
            marginalLoss[k] = area.Losses?.MarginalLoss(area.Units[k], outputMw) ?? 0;
        }

        var interceptMw = area.LossesMw(outputMw) - DenseKernels.Dot(point, marginalLoss);
        for (var r = 0; r < rowCount; r++)
        {
            var constraint = constraints[r];
            var coefficients = rows[r].Coefficients;
            rows[r].BoundMw = constraint.BoundMw - constraint.PerLoss * interceptMw;
            for (var k = 0; k < point.Length; k++)
            {
                coefficients[k] = constraint.PerOutput[k] + constraint.PerLoss * marginalLoss[k];
            }
        }

        return interceptMw;
    }

    /// <summary>Whether the lines hold, or null if it has added constraints for another round.</summary>
    private bool? Inspect(BalanceArea area, ReadOnlySpan<double> outputMw, double lossesMw)
    {
        var overloads = lines is null ? [] : lines.Overloads(area, outputMw, stop);
        overloads.Sort((a, b) => Math.Abs(b.ExcessMw).CompareTo(Math.Abs(a.ExcessMw)));
        var countBefore = rowCount;
        foreach (var overload in overloads)
        {
            if (rowCount < Math.Min(countBefore + RowsPerRound, mostRows) && !IsWatched(overload) && !stop.IsDueAfter(lines!.LineCount))
            {
                Watch(area, overload, lossesMw);
            }
        }

        return rowCount > countBefore ? null : overloads.IsEmpty || Math.Abs(overloads[0].ExcessMw) <= AcceptedMw(area);
    }

    private bool IsWatched(Overload overload)
    {
        for (var r = 1; r < rowCount; r++)
        {
            if (constraints[r].Limit == (overload.Line, overload.Outage, Math.Sign(overload.ExcessMw)))
            {
                return true;
            }
        }

        return false;
    }

    private void Watch(BalanceArea area, Overload overload, double lossesMw)
    {
        if (rowCount == rows.Count)
        {
            rows.Add(new LinearRow(unitCount));
            constraints.Add(new Constraint(new double[unitCount]));
        }

        var sign = Math.Sign(overload.ExcessMw);
        var perOutput = constraints[rowCount].PerOutput.AsSpan(0, area.Units.Length);
        var perLoss = sign * lines!.Sensitivities(area, overload, perOutput);
        foreach (ref var factor in perOutput)
        {
            factor = Math.Abs(factor) < Tolerance.ZeroCoefficient ? 0 : sign * factor;
        }

        var forgivenMw = forgivesNearMisses ? Tolerance.NearMiss - Tolerance.Violation : 0;
        var boundMw = DenseKernels.Dot(perOutput, x) + perLoss * lossesMw - Math.Abs(overload.ExcessMw) + forgivenMw;
        constraints[rowCount] = new Constraint(constraints[rowCount].PerOutput, perLoss, boundMw, (overload.Line, overload.Outage, sign));
        rowCount++;
    }

    /// <summary>PerOutput·x + PerLoss·losses, held at or below BoundMw.</summary>
    private readonly record struct Constraint(
        double[] PerOutput, double PerLoss = 0, double BoundMw = 0, (int Line, int Outage, int Direction) Limit = default);
}
