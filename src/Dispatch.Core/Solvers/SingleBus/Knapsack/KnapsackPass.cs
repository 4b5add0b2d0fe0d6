using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dispatch.Core.Solvers.SingleBus.Knapsack;

/// <summary>
/// One run of the dynamic program. Each stage adds a unit to a function that lies below the least reduced cost at which the units so
/// far make each total. Totals that cannot lead to a schedule within the allowance are dropped.
/// </summary>
/// <param name="tolerance">How far below the true function each unit's estimate, and each stage's simplification, may go.</param>
internal sealed class KnapsackPass(ReducedCosts costs, double allowance, double tolerance)
{
    /// <summary>The pieces that one step handles, which bounds the time between pauses.</summary>
    private const int MaxPiecesInStep = 250_000;

    /// <summary>The pieces of all stages, at 32 bytes each.</summary>
    private const int MaxPiecesKept = 3_000_000;

    /// <summary>More than the merges that one piece passes through in a stage, each of which may add the rounding.</summary>
    private const int RoundingsInStage = 64;

    private const int PairsPerWork = 8;
    private const int WorkPerEstimatedPiece = 16;

    private readonly Envelope envelope = new(costs.Rounding);
    private readonly List<(int Unit, LinearPiece[] Cost)> units = [];
    private readonly List<LinearPiece[]> stages = [[new LinearPiece(0, costs.PointMw, 0, 0)]];
    private readonly List<Corner> corners = [];
    private long piecesKept;

    /// <summary>Null until the pass is complete, which it never is if it outgrows its memory.</summary>
    public double? LowerBound { get; private set; }

    /// <summary>The outputs that attain the bound in the estimates; null where nothing is within the allowance.</summary>
    public double[]? OutputMw { get; private set; }

    /// <inheritdoc cref="KnapsackSearch.Run" path="/returns"/>
    public IEnumerable<long> Run()
    {
        for (var i = 0; i < costs.UnitCount; i++)
        {
            var cost = costs.Estimate(i, allowance, tolerance, envelope);
            piecesKept += cost.Length;
            if (cost.Length == 0 || piecesKept > MaxPiecesInStep)
            {
                yield break;
            }

            units.Add((i, cost));
            yield return WorkPerEstimatedPiece * cost.Length;
        }

        units.ConvertAll(unit => -Stiffness(unit.Cost)).ToArray().AsSpan().Sort(CollectionsMarshal.AsSpan(units));
        var rest = new RestBound([.. units.Select(unit => unit.Cost)], costs, allowance);
        foreach (var (_, cost) in units)
        {
            foreach (var pairs in AddSums(stages[^1], cost, rest))
            {
                if (envelope.Count > MaxPiecesInStep || piecesKept > MaxPiecesKept)
                {
                    yield break;
                }

                yield return pairs / PairsPerWork + envelope.TakeWork();
            }

            stages.Add(envelope.Take(tolerance));
            piecesKept += stages[^1].Length;
        }

        var least = CheapestSplit(stages[^2], units[^1].Cost, costs.TargetMw).Cost;
        LowerBound = costs.Floor + Math.Min(least, allowance) - costs.Rounding * (piecesKept + RoundingsInStage * units.Count);
        OutputMw = least <= allowance ? TraceBack() : null;
    }

    /// <summary>
    /// The least that a unit loses for each MW by which it leaves its best response. Stiff units go first, as they add few totals.
    /// </summary>
    private double Stiffness(LinearPiece[] cost)
    {
        double PerMw(double loss, double moveMw) => (Math.Max(0, loss) + tolerance) / Math.Abs(moveMw);
        return cost.Min(piece => Math.Min(PerMw(piece.CostAtFrom, piece.FromMw), PerMw(piece.CostAtTo, piece.ToMw)));
    }

    /// <summary>Where two functions share a total at the least cost, one can be at a corner that rests on a piece of the other.</summary>
    /// <returns>At each pause, the pairs tried since the last.</returns>
    private IEnumerable<int> AddSums(LinearPiece[] before, LinearPiece[] own, RestBound rest)
    {
        Corner.FindAll(own, costs.Rounding, corners);
        for (var k = 0; k < corners.Count; k++)
        {
            AddSums([corners[k]], before, rest);
            yield return before.Length;
        }

        Corner.FindAll(before, costs.Rounding, corners);
        foreach (var piece in own)
        {
            AddSums(CollectionsMarshal.AsSpan(corners), [piece], rest);
            yield return corners.Count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSums(ReadOnlySpan<Corner> someCorners, ReadOnlySpan<LinearPiece> pieces, RestBound rest)
    {
        foreach (ref readonly var corner in someCorners)
        {
            foreach (ref readonly var piece in pieces)
            {
                if (corner.RestsOn(piece) && corner.Plus(piece) is var sum && rest.Through(sum, stages.Count) <= allowance)
                {
                    envelope.Add(sum);
                }
            }
        }
    }

    private double[] TraceBack()
    {
        var outputMw = new double[units.Count];
        var totalMw = costs.TargetMw;
        for (var k = units.Count - 1; k >= 0; k--)
        {
            (_, totalMw, var ownMw) = CheapestSplit(stages[k], units[k].Cost, totalMw);
            outputMw[units[k].Unit] = costs.ResponseMw(units[k].Unit) + ownMw;
        }

        return outputMw;
    }

    /// <summary>
    /// The cheapest way for a stage and the next unit to make a total, within the slack and less what that could be worth.
    /// </summary>
    private (double Cost, double BeforeMw, double OwnMw) CheapestSplit(LinearPiece[] before, LinearPiece[] own, double totalMw)
    {
        var best = (Cost: double.PositiveInfinity, BeforeMw: 0.0, OwnMw: 0.0);
        var end = before.Length;
        foreach (var piece in own)
        {
            while (end > 0 && before[end - 1].FromMw + piece.FromMw > totalMw + costs.SlackMw)
            {
                end--;
            }

            for (var k = end - 1; k >= 0 && before[k] is var other && other.ToMw + piece.ToMw >= totalMw - costs.SlackMw; k--)
            {
                var ownMw = Math.Clamp(totalMw - (piece.Slope >= other.Slope ? other.ToMw : other.FromMw), piece.FromMw, piece.ToMw);
                var beforeMw = Math.Clamp(totalMw - ownMw, other.FromMw, other.ToMw);
                var steepest = Math.Max(Math.Abs(piece.Slope), Math.Abs(other.Slope));
                var cost = piece.CostAt(ownMw) + other.CostAt(beforeMw) - steepest * costs.SlackMw;
                best = cost < best.Cost ? (cost, beforeMw, ownMw) : best;
            }
        }

        return best;
    }
}
