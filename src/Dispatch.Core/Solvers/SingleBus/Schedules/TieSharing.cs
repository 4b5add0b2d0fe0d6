using Dispatch.Core.Solvers.Numerics.Algebra;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Solvers.SingleBus.Schedules;

/// <summary>Gives units that offer the same price the same fraction of the MW that they offer at it, whatever their order.</summary>
internal static class TieSharing
{
    /// <returns>Whether there was a tie.</returns>
    public static bool Share(WorkingSchedule schedule)
    {
        var ties = Ties(schedule, spansZones: true);

        // Sharing over whole bands comes first. Where it would put a unit inside a zone, each stays on its side of its zones.
        foreach (var tie in ties)
        {
            if (!TryShare(schedule, tie))
            {
                var units = tie.Select(band => band.Unit).ToHashSet();
                Ties(schedule, spansZones: false, units).ForEach(narrower => TryShare(schedule, narrower));
            }
        }

        return ties.Count > 0;
    }

    private static List<List<Band>> Ties(WorkingSchedule schedule, bool spansZones, HashSet<int>? among = null)
    {
        Dictionary<(double Price, int Place), List<Band>> ties = [];
        foreach (var i in among ?? Enumerable.Range(0, schedule.OutputMw.Length))
        {
            var own = schedule.Fleet[i];
            var at = schedule.RangeIndexOf(i);
            var outputMw = schedule.OutputMw[i];
            var lastPrice = double.NaN;
            for (var k = Math.Max(0, at - 1); k <= Math.Min(own.Length - 1, at + 1); k++)
            {
                if (own[k].IsFlat && own[k].Contains(outputMw) && own[k].Linear != lastPrice)
                {
                    lastPrice = own[k].Linear;
                    var key = (lastPrice, lastPrice == 0 ? 0 : PlaceInLosses(schedule.Fleet.Bus.Losses, i));
                    var range = new MwRange(BandEnd(own, k, Direction.Down, spansZones), BandEnd(own, k, Direction.Up, spansZones));
                    (ties.TryGetValue(key, out var tie) ? tie : ties[key] = []).Add(new Band(i, range));
                }
            }
        }

        return [.. ties.Values.Where(tie => tie.Count > 1 && IsPartlyTaken(schedule, tie))];
    }

    private static bool IsPartlyTaken(WorkingSchedule schedule, List<Band> tie) =>
        tie.Exists(band => schedule.OutputMw[band.Unit] > band.Range.LowMw)
        && tie.Exists(band => schedule.OutputMw[band.Unit] < band.Range.HighMw);

    /// <summary>The first unit with the same loss coefficients. Only such units tie, unless their power is free.</summary>
    private static int PlaceInLosses(LossModel? losses, int unit)
    {
        var first = 0;
        while (losses is not null && !(losses.B0[first] == losses.B0[unit] && losses.B[first].AsSpan().SequenceEqual(losses.B[unit])))
        {
            first++;
        }

        return first;
    }

    private static double BandEnd(ReadOnlySpan<OperatingRange> own, int k, Direction direction, bool spansZones)
    {
        for (var next = k + (int)direction; next >= 0 && next < own.Length; next += (int)direction)
        {
            var endMw = own[k].End(direction);
            var continues = own[next].Contains(endMw) || (spansZones && own[next].Constant == own[k].Constant);
            if (!continues || !own[next].IsFlat || own[next].Linear != own[k].Linear)
            {
                break;
            }

            k = next;
        }

        return own[k].End(direction);
    }

    private static bool TryShare(WorkingSchedule schedule, List<Band> tie)
    {
        if (!tie.TrueForAll(band => band.Contains(schedule.OutputMw[band.Unit])))
        {
            return false;
        }

        var fraction = CommonFraction(schedule, tie);
        var moves = tie.ConvertAll(band =>
        {
            var outputMw = Math.Min(band.Range.LowMw + fraction * band.Range.WidthMw, band.Range.HighMw);
            return (band.Unit, Index: Fleet.Nearest(schedule.Fleet[band.Unit], outputMw, 0), OutputMw: outputMw);
        });
        if (fraction is not (>= 0 and <= 1)
            || moves.Exists(move => !schedule.Fleet[move.Unit][move.Index].Contains(move.OutputMw)))
        {
            return false;
        }

        moves.ForEach(move => schedule.Move(move.Unit, move.Index, move.OutputMw));
        return true;
    }

    /// <summary>The fraction of their bands at which the units deliver what they do now.</summary>
    private static double CommonFraction(WorkingSchedule schedule, List<Band> tie)
    {
        var widthMw = tie.Sum(band => band.Range.WidthMw);
        var fraction = tie.Sum(band => schedule.OutputMw[band.Unit] - band.Range.LowMw) / widthMw;
        if (schedule.Fleet.Bus.Losses is not { } losses)
        {
            return fraction;
        }

        // The same total, shared anew, changes the losses; a further move along the bands' widths makes up for that.
        var count = schedule.OutputMw.Length;
        var moveMw = new double[count];
        var widthsMw = new double[count];
        var product = new double[count];
        foreach (var (unit, range) in tie)
        {
            moveMw[unit] = range.LowMw + fraction * range.WidthMw - schedule.OutputMw[unit];
            widthsMw[unit] = range.WidthMw;
        }

        var lostMw =
            DenseKernels.QuadraticForm(losses.B, moveMw, product) - tie.Sum(band => schedule.Shares[band.Unit] * moveMw[band.Unit]);
        var share = tie.Sum(band => (schedule.Shares[band.Unit] - 2 * product[band.Unit]) * band.Range.WidthMw);
        return fraction + WorkingSchedule.MoveFor(lostMw, share, DenseKernels.QuadraticForm(losses.B, widthsMw, product));
    }

    /// <summary>The MW that a unit offers at one price.</summary>
    private readonly record struct Band(int Unit, MwRange Range)
    {
        public bool Contains(double outputMw) => outputMw >= Range.LowMw && outputMw <= Range.HighMw;
    }
}
