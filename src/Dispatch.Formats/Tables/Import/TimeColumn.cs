using System.Globalization;
using System.Text.RegularExpressions;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

/// <summary>
/// Checks that a demand table's rows follow one another, and finds their step. The step comes from the time of day alone,
/// so the order of day and month in a date never has to be guessed.
/// </summary>
internal static partial class TimeColumn
{
    private const int Hour = 60, Day = 24 * Hour;
    private const int FewestHoursInDay = 23;
    private const string AsHours = "The rows are taken in order, as hours unless the job sets intervalMinutes.";

    /// <summary>Clocks change between 22:00 and 04:00, wherever they do.</summary>
    private const int NightBegins = 22 * Hour, NightEnds = 4 * Hour;

    /// <summary>A spreadsheet's day numbers from 1954 on, which no count of intervals reaches.</summary>
    private const double FirstSerialDay = 20_000, LastSerialDay = 100_000;

    /// <returns>Null where the table does not say.</returns>
    public static double? IntervalMinutes(TableReader reader, List<Row> rows, ImportLog log)
    {
        var columns = reader.Used.Where(column => column.Field == Field.Time).ToList();
        var series = columns.ConvertAll(column => rows.ConvertAll(row => row[column.Index]));
        series.ForEach(cells => WarnOfMissingDays(reader.Sheet, cells, log));
        foreach (var cells in series)
        {
            if (cells.Select(MinuteOfDay).OfType<int>().ToList() is var minutes && minutes.Count == cells.Count
                && minutes.Distinct().Count() > 1)
            {
                return StepOfClock(reader.Sheet, cells, minutes, log);
            }
        }

        if (columns.Find(column => rows.TrueForAll(row => NumberReader.IsNumber(row[column.Index]))) is { } counter)
        {
            return StepOfCounter(reader, counter, rows.ConvertAll(row => row[counter.Index]), log);
        }

        if (columns.Count > 0 && rows.Count > 1)
        {
            log.Warn("intervalLength", reader.Sheet.Place(columns[0].Title), $"{columns[0].Name} gives no time of day. {AsHours}");
        }

        return null;
    }

    private static int StepOfClock(Sheet sheet, List<Cell> cells, List<int> minutes, ImportLog log)
    {
        List<int> steps = [.. minutes.Zip(minutes.Skip(1), (before, after) => (after - before + Day) % Day)];
        var usual = steps.CountBy(step => step).MaxBy(step => (step.Value, step.Key > 0, -step.Key)).Key;
        if (usual is 0 or > Day / 2)
        {
            log.Fault(
                sheet.Place(cells[1]), "The times must rise from row to row, with one row for each interval. Sort the table by time.");
            return usual;
        }

        foreach (var (k, step) in steps.Index().Where(step => step.Item != usual))
        {
            var (place, pair) =
                (sheet.Place(cells[k + 1]), $"{ImportLog.Quote(cells[k + 1].Text)} follows {ImportLog.Quote(cells[k].Text)}");
            if ((step - usual + Day) % Day is Hour or Day - Hour && minutes[k + 1] is >= NightBegins or <= NightEnds)
            {
                log.Warn(
                    "clockChange", place, $"{pair}, which is read as a change of the clocks. If it is not, a row is missing or repeated.");
            }
            else
            {
                log.Fault(place, $"{pair}, but the other rows are {usual} minutes apart. A row is missing, repeated or out of order.");
            }
        }

        WarnUnlessHours(sheet.Place(cells[1]), usual, log);
        return usual;
    }

    /// <summary>Hours, minutes or periods count up in equal steps. Hours and periods may start again with each day.</summary>
    private static double? StepOfCounter(TableReader reader, Column counter, List<Cell> cells, ImportLog log)
    {
        if (cells.ConvertAll(cell => reader.Numbers.Peek(cell) ?? double.NaN) is not [var first, var second, ..] counts)
        {
            return null;
        }

        int? unitMinutes = Heading.Split(counter.Title.Text) switch
        {
            (['h', ..], _) or (_, "h" or "hr" or "hour" or "hours") => Hour,
            (['m', ..], _) or (_, "min" or "minutes") => 1,
            _ => null,
        };

        // Hours such as 0100 and 0200 are times of day, and no interval of a dispatch is longer than a day.
        var step = (second - first) * unitMinutes is > 0 and <= Day ? second - first : 1;
        var restart = counts.Min();
        for (var k = 1; k < counts.Count; k++)
        {
            if (Math.Abs(counts[k] - counts[k - 1] - step) > 1e-6 && !(counts[k] == restart && counts[k - 1] >= FewestHoursInDay))
            {
                log.Warn("intervalOrder", reader.Sheet.Place(cells[k]), $"{cells[k].Text} follows {cells[k - 1].Text}. {AsHours}");
                return null;
            }
        }

        if (step * unitMinutes is not { } minutes)
        {
            log.Warn("intervalLength", reader.Sheet.Place(counter.Title), $"{counter.Name} does not say how long each is. {AsHours}");
            return null;
        }

        WarnUnlessHours(reader.Sheet.Place(cells[1]), Math.Round(minutes, 3), log);
        return Math.Round(minutes, 3);
    }

    private static void WarnUnlessHours(string place, double minutes, ImportLog log)
    {
        if (minutes != Hour)
        {
            log.Warn(
                "intervalLength",
                place,
                $"The rows are read as intervals of {minutes} minutes. A job sent through the API needs intervalMinutes {minutes}.");
        }
    }

    /// <summary>Only where the year comes first, as in a workbook's own dates.</summary>
    private static void WarnOfMissingDays(Sheet sheet, List<Cell> cells, ImportLog log)
    {
        var days = cells.ConvertAll(cell =>
            DateOnly.TryParse(IsoDate().Match(cell.Text).Value, CultureInfo.InvariantCulture, out var day) ? day.DayNumber : (int?)null);
        if (Enumerable.Range(1, cells.Count - 1).FirstOrDefault(k => days[k] - days[k - 1] is < 0 or > 1) is > 0 and var at)
        {
            log.Warn(
                "intervalOrder",
                sheet.Place(cells[at]),
                $"{cells[at].Quoted} follows {cells[at - 1].Quoted}, and is taken as the next interval. Days are missing or out of order.");
        }
    }

    private static int? MinuteOfDay(Cell cell)
    {
        if (Clock().Match(cell.Text) is { Success: true } clock)
        {
            var hour = int.Parse(clock.Groups["hour"].Value, CultureInfo.InvariantCulture);
            hour = clock.Groups["half"].Value.ToUpperInvariant() switch { "A" => hour % 12, "P" => (hour % 12) + 12, _ => hour };
            return ((hour * Hour) + int.Parse(clock.Groups["minute"].Value, CultureInfo.InvariantCulture)) % Day;
        }

        var number = NumberText.Parse(cell.Text);
        return (number.WithPoint ?? number.WithComma) is > FirstSerialDay and < LastSerialDay and var days
            ? (int)Math.Round(days % 1 * Day) % Day
            : null;
    }

    [GeneratedRegex("^[0-9]{4}-[0-9]{2}-[0-9]{2}")]
    private static partial Regex IsoDate();

    [GeneratedRegex(@"(?<![0-9])(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(:[0-9]{2})?( ?(?<half>[AaPp])\.?[Mm])?")]
    private static partial Regex Clock();
}
