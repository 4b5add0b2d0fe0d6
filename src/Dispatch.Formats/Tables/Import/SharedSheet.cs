using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

/// <summary>Parts a sheet on which demand stands beside the units, or demand and losses below them, past an empty column or row.</summary>
internal static class SharedSheet
{
    /// <summary>A title, a header and a row of units of measure.</summary>
    private const int MostHeadRows = 3;

    public static IEnumerable<(Sheet Sheet, Table? Table)> Split(Sheet sheet)
    {
        var table = Table.Find(sheet);
        if (table is null || table.Sheet != sheet || !table.Has(Field.MinMw) || !table.Has(Field.MaxMw))
        {
            return [(sheet, table)];
        }

        List<Sheet> parts = [.. Beside(table) is var (left, right) ? Below(left, table.Header).Append(right) : Below(sheet, table.Header)];
        return parts.Count == 1 ? [(sheet, table)] : parts.Select(part => (part, Table.Find(part)));
    }

    private static (Sheet Left, Sheet Right)? Beside(Table table)
    {
        var sheet = table.Sheet;
        var taken = sheet.Cells.Select(cell => cell.Column).ToHashSet();
        var gap = table.Columns.Where(column => column.Field is not (Field.Demand or Field.Time or Field.Id)).Max(column => column.Index);
        while (taken.Contains(gap))
        {
            gap++;
        }

        var right = sheet with { Rows = Row.Group(sheet.Cells.Where(cell => cell.Column > gap)), Title = "" };

        // Without a column of times, a load beside the units may be each one's own.
        return Table.Find(right) is { } found && found.Has(Field.Demand) && found.Has(Field.Time)
            ? (sheet with { Rows = Row.Group(sheet.Cells.Where(cell => cell.Column < gap)) }, right)
            : null;
    }

    private static IEnumerable<Sheet> Below(Sheet sheet, Row header)
    {
        var (rows, start) = (sheet.Rows, 0);
        for (var end = 1; end <= rows.Count; end++)
        {
            if (end == rows.Count || (rows[end - 1].Index > header.Index && rows[end].Index > rows[end - 1].Index + 1 && Begins(end)))
            {
                var title = start == 0 ? null : rows[start].Cells[0].Text;
                yield return sheet with { Rows = [.. rows.Skip(start).Take(end - start)], Title = title };
                start = end;
            }
        }

        // Numbers lie on both sides of a cut: a title stays with its header, and a last remark about losses begins nothing.
        bool Begins(int at) => (BeginsDemand(rows[at]) || (LossTable.IsTitle(rows[at].Cells[0].Text) && !NumberReader.HasNumber(rows[at])))
            && rows.Skip(at).Take(MostHeadRows + 1).Any(NumberReader.HasNumber)
            && rows.Skip(start).Take(at - start).Any(NumberReader.HasNumber);
    }

    /// <summary>A header, or a label and one figure. A unit may be called Load, but it has more figures than that.</summary>
    private static bool BeginsDemand(Row row) =>
        (row.Cells.Count <= 2 || !NumberReader.HasNumber(row)) && row.Cells.Any(cell => Heading.Of(cell)?.Field == Field.Demand);
}
