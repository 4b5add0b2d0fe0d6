using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

/// <summary>Tells a table's units from its notes and totals. A total taken for a unit would double the fleet.</summary>
internal sealed class UnitRows(TableReader reader, UnitIds ids, ImportLog log)
{
    private readonly List<Row> units = [];
    private Sums total;
    private Sums subtotal;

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
                subtotal = default;
            }
            else if (reader.Fits(row))
            {
                Add(row);
            }
        }

        return units;
    }

    private void Add(Row row)
    {
        var (minMw, maxMw) = (Number(Field.MinMw, row) ?? 0, MaxMw(row) ?? 0);
        if (SummaryRows.EndsInTotal(row) || total.Are(minMw, maxMw) || subtotal.Are(minMw, maxMw))
        {
            log.Warn(
                "possibleTotal",
                reader.Sheet.Place(row.Cells[0]),
                "This row is read as a unit, though it looks like a total. If it is one, remove it or name it Total.");
        }

        units.Add(row);
        (total, subtotal) = (total.Plus(minMw, maxMw), subtotal.Plus(minMw, maxMw));
    }

    /// <summary>A note is a comment, or a text or two. A row with more, or with a number, is meant as data.</summary>
    private bool HasQuantities(Row row) =>
        row.Cells[0].Text is not ['#', ' ', ..]
        && reader.Used.Any(column => column.Field != Field.Id && !row[column.Index].IsEmpty)
        && (row.Cells.Count > 2 || NumberReader.HasNumber(row));

    /// <summary>A plant may be called Peak or Total Energies, so such a label needs the numbers to bear it out.</summary>
    private bool IsTotal(Row row)
    {
        var maxMw = MaxMw(row);
        var isSum = SummaryRows.IsSum(maxMw, total.MaxMw) || SummaryRows.IsSum(maxMw, subtotal.MaxMw);
        var hasNoCost = reader[Field.Linear] is { } cost && row[cost.Index].HasNoValue;
        return SummaryRows.IsLabelled(row)
            ? SummaryRows.SaysOnlyTotal(row) || hasNoCost || maxMw is null || (isSum && (units.Count > 1 || SummaryRows.EndsInTotal(row)))
            : ids.Columns.Count > 0 && ids.Of(row).Length == 0 && isSum;
    }

    private double? MaxMw(Row row) => Number(Field.MaxMw, row) ?? Number(Field.NominalMw, row);

    private double? Number(Field field, Row row) => reader[field] is { } column ? reader.Numbers.Peek(row[column.Index]) : null;

    private readonly record struct Sums(int Count, double MinMw, double MaxMw)
    {
        public Sums Plus(double minMw, double maxMw) => new(Count + 1, MinMw + minMw, MaxMw + maxMw);

        public bool Are(double minMw, double maxMw) =>
            Count > 1 && SummaryRows.IsSum(maxMw, MaxMw) && (minMw == MinMw || SummaryRows.IsSum(minMw, MinMw));
    }
}
