using Dispatch.Formats.Tables.Sheets;
using static NodaTime.NodaConstants;

namespace Dispatch.Formats.Tables.Times;

/// <summary>A column of dates and times, read. It settles what no single cell can: whether a tail is an offset or a range's end.</summary>
internal sealed class StampColumn
{
    public StampColumn(TimeColumn column, IReadOnlyList<Row> rows)
    {
        Column = column;
        Cells = [.. rows.Select(row => row[column.Index])];
        Times = [.. Cells.Select(TimeColumn.StampIn)];
        var read = Times.OfType<TimeText>().ToList();
        IsDated = read.TrueForAll(time => time.Date is not null);

        // An offset stays the same down the column, and so does the length of a range.
        var lengths = read.Select(time => time.LengthMinutes).OfType<int>().CountBy(length => length).ToList();
        var offsetCount = read.Select(time => time.OffsetMinutes).Distinct().Count();
        int? length = lengths.Count > 0 ? lengths.MaxBy(entry => (entry.Value, -entry.Key)).Key : null;
        var isTailOpen = read.Exists(time => (time.ClockMinutes + time.LengthMinutes + time.OffsetMinutes) % MinutesPerDay == 0);
        var isTailAnEnd = isTailOpen && read.TrueForAll(time => time.LengthMinutes is not null)
            && (offsetCount > lengths.Count || (lengths.Count == 1 && length <= MinutesPerHour));
        var hasOffsets = !isTailAnEnd && read.Count == Times.Count && read.TrueForAll(time => time.OffsetMinutes is not null);
        LengthMinutes = isTailOpen && !isTailAnEnd ? null : length;
        Offsets = hasOffsets ? [.. read.Select(time => time.OffsetMinutes.GetValueOrDefault())] : null;
        HasClock = !IsDated || LengthMinutes is not null || read.Exists(time => time.ClockMinutes > 0);
    }

    public TimeColumn Column { get; }

    public IReadOnlyList<Cell> Cells { get; }

    public IReadOnlyList<TimeText?> Times { get; }

    public bool IsDated { get; }

    /// <summary>False for dates alone, which a spreadsheet holds as midnights.</summary>
    public bool HasClock { get; }

    public int[]? Offsets { get; }

    public int? LengthMinutes { get; }

    public bool IsOrderOpen => Times.Any(time => time?.Date is { Order: null });

    /// <summary>Each row's midnight, or NaN. Among dates alone, an empty cell repeats the one above.</summary>
    public double[] Midnights(DateOrder order)
    {
        var minutes = new double[Times.Count];
        for (var k = 0; k < minutes.Length; k++)
        {
            var isRepeated = k > 0 && !HasClock && Cells[k].IsEmpty;
            minutes[k] = isRepeated ? minutes[k - 1] : (double?)Times[k]?.Date?.DayNumber(order) * MinutesPerDay ?? double.NaN;
        }

        return minutes;
    }

    public double[] ClockMinutes() => [.. Times.Select(time => time is { } read ? read.ClockMinutes ?? 0 : double.NaN)];
}
