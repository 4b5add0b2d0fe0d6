using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

/// <summary>Tells a table's units from its notes and totals. A total taken for a unit would double the fleet.</summary>
internal sealed class UnitRows(TableReader reader, UnitIds ids, ImportLog log)
{
    private readonly List<Row> units = [];
    private double totalMw;
    private double subtotalMw;

    public List<Row> Find()
    {
        foreach (var row in reader.Table.Rows)
        {
            if (!HasQuantities(row))
            {
                SummaryRows.Warn(reader.Sheet, row, "a note", log);
            }
            else if (IsTotal(row))
            {
                SummaryRows.Warn(reader.Sheet, row, "a total", log);
                subtotalMw = 0;
            }
            else if (reader.Fits(row))
            {
                units.Add(row);
                var maxMw = Number(Field.MaxMw, row) ?? 0;
                (totalMw, subtotalMw) = (totalMw + maxMw, subtotalMw + maxMw);
            }
        }

        var lastIsSum = units.Count > 2 && AddsUpTheOthers(Field.MinMw) && AddsUpTheOthers(Field.MaxMw);
        foreach (var row in units.Where((row, k) => SummaryRows.EndsInTotal(row) || (lastIsSum && k == units.Count - 1)))
        {
            log.Warn(
                "possibleTotal",
                reader.Sheet.Place(row.Cells[0]),
                "This row is read as a unit, though it looks like a total. If it is one, remove it or name it Total.");
        }

        return units;
    }

    /// <summary>A note is a comment, or a text or two. A row with more, or with a number, is meant as data.</summary>
    private bool HasQuantities(Row row) =>
        row.Cells[0].Text is not ['#', ' ', ..]
        && reader.Used.Any(column => column.Field != Field.Id && !row[column.Index].IsEmpty)
        && (row.Cells.Count > 2 || NumberReader.HasNumber(row));

    /// <summary>A plant may be called Peak or Total Energies, so such a label needs the numbers to bear it out.</summary>
    private bool IsTotal(Row row)
    {
        var maxMw = Number(Field.MaxMw, row);
        var isSum = SummaryRows.IsSum(maxMw, totalMw) || SummaryRows.IsSum(maxMw, subtotalMw);
        var hasNoCost = reader[Field.Linear] is { } cost && row[cost.Index].HasNoValue;
        return SummaryRows.IsLabelled(row)
            ? SummaryRows.SaysOnlyTotal(row) || hasNoCost || maxMw is null || (isSum && (units.Count > 1 || SummaryRows.EndsInTotal(row)))
            : ids.Columns.Count > 0 && ids.Of(row).Length == 0 && isSum;
    }

    private bool AddsUpTheOthers(Field field)
    {
        var (last, others) = (Number(field, units[^1]), units.SkipLast(1).Sum(row => Number(field, row) ?? 0));
        return last == others || SummaryRows.IsSum(last, others);
    }

    private double? Number(Field field, Row row) => reader[field] is { } column ? reader.Numbers.Peek(row[column.Index]) : null;
}
