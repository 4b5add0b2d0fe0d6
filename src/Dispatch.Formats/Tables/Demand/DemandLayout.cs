using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;
using Dispatch.Formats.Tables.Times;

namespace Dispatch.Formats.Tables.Demand;

/// <summary>Finds the table on a sheet that may hold demand: by its heading where that is known, and otherwise by its times.</summary>
internal static class DemandLayout
{
    private const int SampledRows = 3;

    /// <param name="found">The table by its headings.</param>
    /// <returns>Null where the sheet has neither a heading of demand nor times or buses beside numbers.</returns>
    public static Table? Find(Sheet sheet, Table? found)
    {
        // Otherwise the word may be a title above the header, or the user has named a column by a cell of its first row.
        if (found is { Rows: [var first, ..] } && found.Find(Field.Demand) is { } demand && NumberReader.IsQuantity(first[demand.Index])
            && !found.Header.Cells.Any(cell => cell.Meaning is not null && NumberReader.IsNumber(cell)))
        {
            return found;
        }

        var hasBusRows = found is not null && found.Sheet == sheet && found.Has(Field.Bus);
        return ByTimes(sheet) ?? (hasBusRows ? null : ByTimes(sheet.Transpose()))
            ?? (found is not null && (found.Has(Field.Demand) || found.Has(Field.Bus)) ? found : null);
    }

    /// <summary>A table without times or known headings: a bare column of numbers, or whatever stands under the first full row.</summary>
    public static Table Plain(Sheet sheet)
    {
        var first = sheet.Rows[0];
        if (sheet.Cells.All(cell => cell.Column == first.Cells[0].Column && NumberReader.IsNumber(cell)))
        {
            return Table.WithoutHeader(sheet, 0);
        }

        var numbers = sheet.Rows.TakeWhile(row => !NumberReader.HasNumber(row)).Count();
        return numbers == 0 ? Table.WithoutHeader(sheet, 0) : Table.Below(sheet, HeaderAbove(sheet, numbers));
    }

    private static Table? ByTimes(Sheet sheet)
    {
        for (var position = 0; position < Math.Min(sheet.Rows.Count, Table.MostTitleRows); position++)
        {
            var header = position > 0 ? sheet.Rows[HeaderAbove(sheet, position)] : null;
            List<Row> rows = [.. sheet.Rows.Skip(position).Take(SampledRows)];
            if (rows[0].Cells.Take(Heading.MostColumns).Any(cell => BeginsTimes(header?[cell.Column] ?? cell with { Text = "" }, rows)))
            {
                // A lone cell above a full row is a title, unless it stands over the numbers as pandas writes it.
                var isHeaded = header is not null && !(header.Cells is [{ Column: var column }] && column == rows[0].Cells[0].Column);
                return isHeaded ? Table.Below(sheet, HeaderAbove(sheet, position)) : Table.WithoutHeader(sheet, position);
            }
        }

        return null;
    }

    /// <summary>The row above, or the one above that where units of measure, or figures with a broken time, stand between.</summary>
    private static int HeaderAbove(Sheet sheet, int position)
    {
        if (position < 2 || sheet.Rows[position - 2] is not { Cells.Count: > 1 } upper || NumberReader.HasNumber(upper))
        {
            return position - 1;
        }

        var lower = sheet.Rows[position - 1];
        var isUnits = Table.IsUnitsRow(lower) && !lower.Cells.Any(TimeColumn.IsCalledTime);
        var isData = lower.Cells.Count(NumberReader.IsNumber) >= Math.Max(1, lower.Cells.Count - 1)
            && !TimeColumn.IsCalledTime(lower.Cells[0])
            && upper.Cells.DistinctBy(cell => cell.Text).Count() == sheet.Rows.ElementAtOrDefault(position)?.Cells.Count;
        return (isUnits || isData) && lower.Cells.Count <= upper.Cells.Count ? position - 2 : position - 1;
    }

    /// <summary>A date among the details above a table has no other below it.</summary>
    private static bool BeginsTimes(Cell title, List<Row> rows) =>
        TimeColumn.Of(title, rows) is { Part: not (TimePart.Label or TimePart.Offset or TimePart.Year) } column
        && column.Reads(rows[0][title.Column])
        && (rows.Count == 1 || column.Reads(rows[1][title.Column]) || (rows[1][title.Column].IsEmpty && NumberReader.HasNumber(rows[1]))
            || (rows.Count > 2 && column.Reads(rows[2][title.Column]) && NumberReader.HasNumber(rows[1])))
        && rows.Exists(row => row.Cells.Take(Heading.MostColumns)
            .Any(cell => cell.Column != title.Column && NumberReader.IsQuantity(cell)));
}
