using Dispatch.Core.Model;
using Dispatch.Formats.Tables.Sheets;
using NodaTime;
using static NodaTime.NodaConstants;

namespace Dispatch.Formats.Tables.Times;

/// <summary>Something amiss in a table's times.</summary>
/// <param name="Code">That of a warning; null for a fault.</param>
internal sealed record TimeFinding(string? Code, Cell Cell, string Message);

/// <summary>Checks that the rows on one axis follow one another evenly, and finds their step and their start.</summary>
internal sealed class TimeSequence
{
    public const string AsHours = "The rows are taken in order, as hours unless the job sets intervalMinutes.";
    public const string ClockChange = "clockChange", Order = "intervalOrder", Length = "intervalLength";

    /// <summary>Clocks change between 22:00 and 04:00, wherever they do.</summary>
    private const int NightBegins = 22 * MinutesPerHour, NightEnds = 4 * MinutesPerHour;

    private const int ShortestMonthMinutes = 28 * MinutesPerDay;

    /// <summary>The years in which a request may start.</summary>
    private const int FirstYear = 1980, LastYear = 3000;

    private static readonly int[] MonthsOfClockChanges = [3, 4, 9, 10, 11];

    private readonly List<TimeFinding> findings = [];
    private readonly double[] offsets;
    private readonly bool isZoned;

    /// <param name="hasNoDemand">Whether a row is empty, as some files leave the hour that the clocks skip.</param>
    public TimeSequence(TimeAxis axis, Func<int, bool> hasNoDemand)
    {
        Axis = axis;
        Rows = [.. Enumerable.Range(0, axis.Minutes.Length)];
        offsets = new double[Rows.Count];
        isZoned = axis.Offsets is not null || (axis.IsDated && axis.Zone is not null);
        foreach (var row in Rows.Where(row => !double.IsFinite(axis.Minutes[row])))
        {
            var cell = axis.Cells[row];
            findings.Add(new(null, cell, cell.IsEmpty ? "This row has no time." : $"{cell.Quoted} is not a date or a time."));
        }

        if (findings.Count == 0)
        {
            FindOffsets(hasNoDemand);
            SortIfShuffled();
            CheckSteps();
        }
    }

    public TimeAxis Axis { get; }

    /// <summary>The positions of the rows that are intervals, in the order of time.</summary>
    public List<int> Rows { get; private set; }

    public IReadOnlyList<TimeFinding> Findings => findings;

    public double? StepMinutes { get; private set; }

    /// <summary>Null unless the times have a zone, and place every interval.</summary>
    public DateTimeOffset? Start { get; private set; }

    private static double Modulo(double minutes) => minutes - (MinutesPerDay * Math.Floor(minutes / MinutesPerDay));

    private static DateTime TimeAt(double minutes) => DateTime.MinValue.AddMinutes(Math.Max(0, minutes));

    private void FindOffsets(Func<int, bool> hasNoDemand)
    {
        if (Axis.Offsets is { } stated)
        {
            Rows.ForEach(row => offsets[row] = stated[row]);
        }
        else if (isZoned && Axis.Zone is { } zone)
        {
            var shift = Axis.IsEnding ? UsualStep(Steps(Rows)) : 0;
            HashSet<double> seen = [];
            HashSet<int> skipped = [];
            foreach (var row in Rows)
            {
                // Of a time that occurs twice, the first row is the earlier.
                var mapping = zone.MapLocal(LocalDateTime.FromDateTime(TimeAt(Axis.Minutes[row] - shift)));
                var interval = seen.Add(Axis.Minutes[row]) ? mapping.EarlyInterval : mapping.LateInterval;
                offsets[row] = interval.WallOffset.Seconds / SecondsPerMinute;
                if (mapping.Count == 0 && hasNoDemand(row))
                {
                    skipped.Add(row);
                }
            }

            Rows.RemoveAll(row => skipped.Count < offsets.Length && skipped.Contains(row));
        }
    }

    /// <summary>Some files run newest first, or in no order. They are sorted only where that leaves no gap and no repeat.</summary>
    private void SortIfShuffled()
    {
        var back = Steps(Rows).FindIndex(step => step < 0);
        List<int> sorted = [.. Rows.OrderBy(Elapsed)];
        if (Axis.IsDated && back >= 0 && Steps(sorted).Distinct().ToList() is [> 0 and var step]
            && (Rows.Count > 2 || step <= MinutesPerHour))
        {
            Note(Order, back, "so the rows are sorted by time.");
            Rows = sorted;
        }
    }

    private void CheckSteps()
    {
        var steps = Steps(Rows);
        var usual = UsualStep(steps);
        if (steps.Count > 0 && Axis.Kind == AxisKind.Clock && (usual == 0 || (usual > MinutesPerDay / 2 && !steps.Contains(usual))))
        {
            Note(null, 0, "but the times must rise from row to row, with one row for each interval. Sort the table by time.");
            return;
        }

        var uneven = steps.Index().Where(step => step.Item != usual || usual == 0).ToList();
        var changes = uneven.FindAll(IsClockChange);
        if (changes.Zip(changes.Skip(1)).Any(pair => (pair.Second.Index - pair.First.Index) * usual < ShortestMonthMinutes))
        {
            // No clock changes twice in a month.
            changes.Clear();
        }

        var others = uneven.Except(changes).ToList();
        changes.ForEach(change =>
            Note(ClockChange, change.Index, "which is read as a change of the clocks. If it is not, a row is missing or repeated."));
        var hasLength = usual is > 0 and <= Limits.IntervalMinutes && Axis.Kind switch
        {
            AxisKind.Periods => false,
            AxisKind.Days => !steps.Contains(0) && (others.Count == 0 || usual < ShortestMonthMinutes),
            AxisKind.Count => usual <= (others.Count == 0 ? MinutesPerDay : MinutesPerHour),
            _ => true,
        };
        StepMinutes = hasLength ? usual : null;
        NoteUneven(others, usual);
        if (!hasLength && others.Count == 0 && steps.Count > 0)
        {
            findings.Add(new(Length, Axis.Title, $"{Axis.Title.Quoted} does not say how long each interval is. {AsHours}"));
        }

        if (isZoned && Axis.IsDated && others.Count == 0 && (hasLength || (steps.Count == 0 && !Axis.IsEnding)))
        {
            var first = TimeAt(Axis.Minutes[Rows[0]] - (Axis.IsEnding ? usual : 0));
            Start = first.Year is >= FirstYear and <= LastYear ? new DateTimeOffset(first, TimeSpan.FromMinutes(offsets[Rows[0]])) : null;
        }

        bool IsClockChange((int Index, double Minutes) step) =>
            !isZoned && Math.Abs(step.Minutes - usual) == MinutesPerHour && MayChangeClocks(Axis.Minutes[Rows[step.Index + 1]]);
    }

    /// <summary>Whole days out of place draw only a warning, since studies string typical days together.</summary>
    private void NoteUneven(List<(int Index, double Minutes)> steps, double usual)
    {
        foreach (var (k, step) in steps.Take(Axis.Kind == AxisKind.Clock ? Limits.ListedFaults : 1))
        {
            if (StepMinutes is not null && Axis.IsDated && step != 0 && Modulo(step - usual) == 0)
            {
                Note(Order, k, "and is taken as the next interval. Days are missing or out of order.");
            }
            else if (Axis.Kind == AxisKind.Clock)
            {
                Note(null, k, $"but the other rows are {usual} minutes apart. A row is missing, repeated or out of order.");
            }
            else
            {
                var taken = StepMinutes is null ? AsHours : "The rows are taken in order.";
                Note(Order, k, $"so a row may be missing, repeated or out of order. {taken}");
            }
        }
    }

    private bool MayChangeClocks(double minutes) =>
        Modulo(minutes) is >= NightBegins or <= NightEnds
        && (Axis.IsDated ? MonthsOfClockChanges.Contains(TimeAt(minutes).Month) : Axis.Kind == AxisKind.Clock);

    /// <summary>The length of the ranges, or else the commonest rise. A range may be written to end a minute early, as 00:59.</summary>
    private double UsualStep(List<double> steps)
    {
        var isWithinDays = Axis.Kind == AxisKind.Clock || (Axis.Kind == AxisKind.Count && Axis.IsDated);
        var rises = steps.Select(step => isWithinDays && Modulo(step) != 0 ? Modulo(step) : step).Where(step => step > 0);
        var usual = Axis.Kind == AxisKind.Periods ? 1
            : rises.CountBy(step => step).OrderByDescending(step => step.Value).ThenBy(step => step.Key).FirstOrDefault().Key;
        return Axis.LengthMinutes is { } length && length + 1 != usual ? length : usual;
    }

    /// <summary>Days follow the local clock, on which each is as long as the next.</summary>
    private double Elapsed(int row) => Axis.Minutes[row] - (Axis.Kind == AxisKind.Days ? 0 : offsets[row]);

    private List<double> Steps(List<int> rows) =>
        [.. rows.Zip(rows.Skip(1), (before, after) => Math.Round(Elapsed(after) - Elapsed(before), 3))];

    private void Note(string? code, int step, string consequence)
    {
        var (before, after) = (Axis.Cells[Rows[step]], Axis.Cells[Rows[step + 1]]);
        findings.Add(new(code, after, $"{Shown(after)} follows {Shown(before)}, {consequence}"));

        static string Shown(Cell cell) => Columns.NumberReader.IsNumber(cell) ? cell.Text : cell.Quoted;
    }
}
