using Dispatch.Formats.Tables.Sheets;
using NodaTime;

namespace Dispatch.Formats.Tables.Times;

internal enum AxisKind
{
    /// <summary>Times of day. A row out of step is a fault.</summary>
    Clock,

    /// <summary>Counted hours, minutes, or periods of a known length. People skip numbers, so a row out of step draws a warning.</summary>
    Count,

    /// <summary>Dates alone.</summary>
    Days,

    /// <summary>Counted periods of no known length, each taken as one minute.</summary>
    Periods,
}

/// <summary>One way to read a table's columns of time, as a time for each row.</summary>
/// <param name="Cells">For each row, the cell that a message about its time names.</param>
/// <param name="Minutes">On the local clock, since the year 1 where there are dates. NaN where a cell cannot be read.</param>
internal sealed record TimeAxis(Cell Title, IReadOnlyList<Cell> Cells, double[] Minutes, AxisKind Kind)
{
    public bool IsDated { get; init; }

    /// <summary>Whether each time is the end of its interval.</summary>
    public bool IsEnding { get; init; }

    /// <summary>Each row's minutes ahead of UTC, where all state it.</summary>
    public int[]? Offsets { get; init; }

    /// <summary>The zone that a heading names.</summary>
    public DateTimeZone? Zone { get; init; }

    /// <summary>Where the times are ranges, their usual length.</summary>
    public int? LengthMinutes { get; init; }

    /// <summary>What was assumed of dates such as 01/02/2027.</summary>
    public DateOrder Order { get; init; }

    /// <summary>The axis with dates. Where a date cannot be read, messages name its cell.</summary>
    public TimeAxis On(TimeAxis dates, double[] minutesOfDay) => this with
    {
        Cells = [.. Cells.Select((cell, k) => double.IsNaN(dates.Minutes[k]) ? dates.Cells[k] : cell)],
        Minutes = [.. dates.Minutes.Zip(minutesOfDay, (midnight, minutes) => midnight + minutes)],
        IsDated = true,
        Zone = Zone ?? dates.Zone,
    };
}
