using System.Globalization;
using System.Text.RegularExpressions;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

/// <summary>
/// Checks that a demand table's rows follow one another, and finds their step. Only the time of day is read,
/// so the order of day and month in a date never has to be guessed.
/// </summary>
internal static partial class TimeColumn
{
    private const int Hour = 60, Day = 24 * Hour;

    /// <summary>Clocks change between 22:00 and 04:00, wherever they do.</summary>
    private const int NightBegins = 22 * Hour, NightEnds = 4 * Hour;

    /// <summary>A spreadsheet's day numbers from 1954 on, which no count of intervals reaches.</summary>
    private const double FirstSerialDay = 20_000, LastSerialDay = 100_000;

    /// <returns>Null where the table does not say.</returns>
    public static double? IntervalMinutes(TableReader reader, List<Row> rows, ImportLog log)
    {
        var columns = reader.Used.Where(column => column.Field == Field.Time).ToList();
        foreach (var cells in columns.Select(column => rows.ConvertAll(row => row[column.Index])))
        {
            if (cells.Select(MinuteOfDay).OfType<int>().ToList() is var minutes && minutes.Count == cells.Count && minutes.Distinct().Count() > 1)
            {
                return StepOfClock(reader.Sheet, cells, minutes, log);
            }
        }

        if (columns.Find(column => rows.TrueForAll(row => NumberReader.IsNumber(row[column.Index]))) is { } counter)
        {
            CheckCounting(reader, rows.ConvertAll(row => row[counter.Index]), log);
        }
        else if (columns.Count > 0 && rows.Count > 1)
        {
            log.Warn(
                "intervalLength",
                reader.Sheet.Place(columns[0].Title),
                $"{columns[0].Name} gives no time of day, so the rows are taken in order, as hours unless the job sets intervalMinutes.");
        }

        return null;
    }

    private static int StepOfClock(Sheet sheet, List<Cell> cells, List<int> minutes, ImportLog log)
    {
        List<int> steps = [.. minutes.Zip(minutes.Skip(1), (before, after) => (after - before + Day) % Day)];
        var usual = steps.CountBy(step => step).MaxBy(step => (step.Value, step.Key > 0, -step.Key)).Key;
        if (usual is 0 or > Day / 2)
        {
            log.Fault(sheet.Place(cells[1]), "The times must rise from row to row, with one row for each interval. Sort the table by time.");
            return usual;
        }

        foreach (var (k, step) in steps.Index().Where(step => step.Item != usual))
        {
            var (place, pair) = (sheet.Place(cells[k + 1]), $"{ImportLog.Quote(cells[k + 1].Text)} follows {ImportLog.Quote(cells[k].Text)}");
            if ((step - usual + Day) % Day is Hour or Day - Hour && minutes[k + 1] is >= NightBegins or <= NightEnds)
            {
                log.Warn("clockChange", place, $"{pair}, which is read as a change of the clocks. If it is not, a row is missing or repeated.");
            }
            else
            {
                log.Fault(place, $"{pair}, but the other rows are {usual} minutes apart. A row is missing, repeated or out of order.");
            }
        }

        if (usual != Hour)
        {
            log.Warn("intervalLength", sheet.Place(cells[1]), $"The rows are {usual} minutes apart, so a job for them needs intervalMinutes {usual}.");
        }

        return usual;
    }

    /// <summary>Hours or periods count up in equal steps, and may start again with each day.</summary>
    private static void CheckCounting(TableReader reader, List<Cell> cells, ImportLog log)
    {
        var counts = cells.ConvertAll(cell => reader.Numbers.Peek(cell) ?? double.NaN);
        var restart = counts.Min();
        for (var k = 1; k < counts.Count; k++)
        {
            if (counts[k] != counts[k - 1] + 1 && (counts[k] != restart || counts[k - 1] == restart))
            {
                log.Warn(
                    "intervalOrder",
                    reader.Sheet.Place(cells[k]),
                    $"{cells[k].Text} follows {cells[k - 1].Text}. The rows are taken in order, as hours unless the job sets intervalMinutes.");
                return;
            }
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
        return (number.WithPoint ?? number.WithComma) is > FirstSerialDay and < LastSerialDay and var days ? (int)Math.Round(days % 1 * Day) % Day : null;
    }

    [GeneratedRegex(@"(?<![0-9])(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(:[0-9]{2})?( ?(?<half>[AaPp])\.?[Mm])?")]
    private static partial Regex Clock();
}
