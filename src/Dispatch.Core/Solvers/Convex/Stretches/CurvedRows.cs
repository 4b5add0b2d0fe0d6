using System.Runtime.InteropServices;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Quadratic;
using Dispatch.Core.Solvers.Quadratic.Algebra;

namespace Dispatch.Core.Solvers.Convex.Stretches;

/// <summary>The losses and the emission caps, as tangents at the point of expansion.</summary>
internal static class CurvedRows
{
    /// <summary>A size that neither the losses nor any of their tangents reach.</summary>
    public static double MostLossesMw(Stretch stretch, int interval)
    {
        if (stretch.Model.Problem.Losses is not { } losses)
        {
            return 0;
        }

        var sizesMw = Array.ConvertAll(stretch.Domain[interval], range => Math.Max(-range.LowMw, range.HighMw));
        var mostMw = 1 + Math.Abs(losses.B00);
        for (var i = 0; i < losses.B.Length; i++)
        {
            mostMw += sizesMw[i] * Math.Abs(losses.B0[i]);
            for (var j = 0; j < losses.B.Length; j++)
            {
                mostMw += 3 * sizesMw[i] * Math.Abs(losses.B[i][j]) * sizesMw[j];
            }
        }

        return mostMw;
    }

    public static void AddLosses(StretchProgram program, int interval)
    {
        var (stretch, model) = (program.Stretch, program.Stretch.Model);
        if (model.Problem.Losses is not { } losses || program.Expansion is not { } expansion)
        {
            return;
        }

        var (layout, mostMw) = (model.LayoutAt(interval), MostLossesMw(stretch, interval));
        program.AddColumn(new MwRange(-mostMw, mostMw), 0, Sharing.None);
        var (centreMw, price) = (expansion.OutputMw[interval - stretch.First], expansion.LossPrices[interval - stretch.First]);
        double[] slopes = [.. centreMw.Select((_, unit) => -losses.MarginalLoss(unit, centreMw))];
        var tangent = OnLayout(layout, slopes, 1);
        tangent[layout.LossColumn] = 1;
        var limits = RowLimits.Exactly(
            losses.LossesMw(centreMw) + DenseKernels.Dot(slopes, centreMw), program.Restores ? 1 : double.PositiveInfinity);
        program.AddDenseRow(new RowTag(RowRole.Losses, interval), tangent, limits);

        // The program's costs are separable, so each of the matrix's directions is a row that is missed at a quadratic price.
        foreach (var direction in price == 0 ? [] : model.LossCurvatureAt(price).Directions)
        {
            var size = DenseKernels.LargestMagnitude(direction);
            var level = DenseKernels.Dot(direction, centreMw) / size;
            var spring = new RowLimits(level, level, Penalty: 0, Stiffness: Math.Abs(price) * size * size);
            program.AddDenseRow(new RowTag(RowRole.Auxiliary, interval), OnLayout(layout, direction, 1 / size), spring);
        }
    }

    public static void AddCaps(StretchProgram program)
    {
        var (stretch, model) = (program.Stretch, program.Stretch.Model);
        for (var c = 0; c < stretch.CapCount && program.Expansion is { } expansion; c++)
        {
            var (cap, terms) = (model.Emissions.Caps[c], new List<Term>());
            var room = cap.Limit;
            for (var t = stretch.First; t < stretch.End; t++)
            {
                foreach (var (column, unit) in model.LayoutAt(t).Units.Index())
                {
                    var centreMw = expansion.OutputMw[t - stretch.First][unit];
                    terms.Add(new Term(program.FirstColumn(t) + column, cap.Terms[unit].SlopeAt(centreMw)));
                    room -= cap.Terms[unit].At(centreMw) - terms[^1].Coefficient * centreMw;
                }
            }

            var penalty = program.Penalty(Family.EmissionCaps, stretch.End - 1);
            var limits = RowLimits.AtMost(room, program.Restores ? Math.Min(1, penalty) : penalty);
            program.AddRow(new RowTag(RowRole.Cap, stretch.End - 1, c), CollectionsMarshal.AsSpan(terms), limits);
        }
    }

    private static double[] OnLayout(IntervalLayout layout, double[] byUnit, double factor)
    {
        var coefficients = new double[layout.Width];
        for (var column = 0; column < layout.Units.Length; column++)
        {
            coefficients[column] = factor * byUnit[layout.Units[column]];
        }

        return coefficients;
    }
}
