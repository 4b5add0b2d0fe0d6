using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dispatch.Core.Solvers.SingleBus.Knapsack;

/// <summary>Builds the lowest of many pieces, as a merge sort does: those that come in order form runs, and runs are merged.</summary>
/// <param name="rounding">Costs that differ by no more than this are equal.</param>
internal sealed class Envelope(double rounding)
{
    private readonly List<LinearPiece> pieces = [];
    private readonly List<int> runStarts = [];
    private readonly List<LinearPiece> merged = [];
    private readonly List<double> sags = [];
    private long work;

    /// <summary>The pieces held now.</summary>
    public int Count => pieces.Count;

    /// <summary>The pieces handled since this was last asked: a measure of time that is the same on every run.</summary>
    public long TakeWork() => Interlocked.Exchange(ref work, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in LinearPiece piece)
    {
        if (pieces.Count == 0 || piece.FromMw < pieces[^1].ToMw)
        {
            StartRun();
        }

        pieces.Add(piece);
    }

    /// <summary>Gives the function and starts anew. Each peak that is no higher than the tolerance is cut off by its chord.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LinearPiece[] Take(double tolerance)
    {
        while (runStarts.Count > 1)
        {
            MergeLastRuns();
        }

        var all = CollectionsMarshal.AsSpan(pieces);
        CollectionsMarshal.SetCount(sags, all.Length);
        var count = 0;
        foreach (var next in all)
        {
            var piece = next;
            var sag = 0.0;
            for (; count > 0 && all[count - 1] is var last && last.Slope >= piece.Slope && last.Joins(piece, rounding); count--)
            {
                var chord = last.Slope == piece.Slope
                    ? last with { ToMw = piece.ToMw }
                    : LinearPiece.Through(last.FromMw, last.CostAtFrom, piece.ToMw, piece.CostAtTo);
                var deeper = Math.Max(sag, sags[count - 1]) + piece.CostAtFrom - chord.CostAt(piece.FromMw);
                if (!(deeper <= tolerance))
                {
                    break;
                }

                piece = chord;
                sag = deeper;
            }

            all[count] = piece;
            sags[count] = sag;
            count += piece.FromMw < piece.ToMw ? 1 : 0;
        }

        var function = all[..count].ToArray();
        work += all.Length;
        pieces.Clear();
        runStarts.Clear();
        return function;
    }

    /// <summary>Each run is kept less than half as long as the one before, so a piece is merged only a few times.</summary>
    private void StartRun()
    {
        while (runStarts.Count > 1 && 2 * (pieces.Count - runStarts[^1]) >= runStarts[^1] - runStarts[^2])
        {
            MergeLastRuns();
        }

        runStarts.Add(pieces.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MergeLastRuns()
    {
        var all = CollectionsMarshal.AsSpan(pieces);
        var i = runStarts[^2];
        var middle = runStarts[^1];
        var j = runStarts[^1];
        var doneMw = double.NegativeInfinity;
        merged.Clear();
        while (i < middle || j < all.Length)
        {
            var firstMw = i < middle ? Math.Max(all[i].FromMw, doneMw) : double.PositiveInfinity;
            var secondMw = j < all.Length ? Math.Max(all[j].FromMw, doneMw) : double.PositiveInfinity;
            if (firstMw == secondMw)
            {
                doneMw = Math.Min(all[i].ToMw, all[j].ToMw);
                KeepLower(all[i], all[j], firstMw, doneMw);
            }
            else
            {
                ref readonly var alone = ref all[firstMw < secondMw ? i : j];
                doneMw = Math.Min(alone.ToMw, Math.Max(firstMw, secondMw));
                Keep(alone, Math.Min(firstMw, secondMw), doneMw);
            }

            i += i < middle && all[i].ToMw <= doneMw ? 1 : 0;
            j += j < all.Length && all[j].ToMw <= doneMw ? 1 : 0;
        }

        work += all.Length - runStarts[^2];
        runStarts.RemoveAt(runStarts.Count - 1);
        CollectionsMarshal.SetCount(pieces, runStarts[^1]);
        pieces.AddRange(merged);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void KeepLower(in LinearPiece first, in LinearPiece second, double fromMw, double toMw)
    {
        var excessAtFrom = first.CostAt(fromMw) - second.CostAt(fromMw);
        var excessAtTo = first.CostAt(toMw) - second.CostAt(toMw);
        if (excessAtFrom <= rounding && excessAtTo <= rounding)
        {
            Keep(first, fromMw, toMw);
        }
        else if (excessAtFrom >= -rounding && excessAtTo >= -rounding)
        {
            Keep(second, fromMw, toMw);
        }
        else
        {
            var crossingMw = Math.Min(toMw, fromMw + (toMw - fromMw) * excessAtFrom / (excessAtFrom - excessAtTo));
            Keep(excessAtFrom < 0 ? first : second, fromMw, crossingMw);
            Keep(excessAtFrom < 0 ? second : first, crossingMw, toMw);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep(in LinearPiece piece, double fromMw, double toMw)
    {
        var part = new LinearPiece(fromMw, toMw, piece.CostAt(fromMw), piece.Slope);
        if (merged.Count > 0 && merged[^1] is var last && last.Slope == part.Slope && last.Joins(part, rounding))
        {
            merged[^1] = last with { ToMw = toMw };
        }
        else if (fromMw < toMw)
        {
            merged.Add(part);
        }
    }
}
