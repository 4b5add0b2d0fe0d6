using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

/// <summary>The column that names the units, or the two that do so together where each plant counts its units from 1.</summary>
internal sealed record UnitIds(IReadOnlyList<Column> Columns)
{
    public static UnitIds Find(Table table)
    {
        if (table.Find(Field.Id) is not { } id)
        {
            return new([]);
        }

        var plant = table.Columns.FirstOrDefault(column => column != id && column.Field == Field.Id && NamesPlant(column));
        var names = table.Rows.Select(row => row[id.Index]).Where(cell => !cell.IsEmpty).ToList();
        var needsPlant = names.DistinctBy(cell => cell.Text).Count() < names.Count || names.TrueForAll(NumberReader.IsNumber);
        return plant is not null && needsPlant && !NamesPlant(id) ? new([plant, id]) : new([id]);
    }

    /// <summary>Empty where the row, or the table, has none.</summary>
    public string Of(Row row) => string.Join(' ', Columns.Select(column => row[column.Index].Text)).Trim();

    public Cell CellIn(Row row) => Columns is [.., var last] ? row[last.Index] : row.Cells[0];

    private static bool NamesPlant(Column column) => Heading.Key(column.Title.Text) is "plant" or "plantname" or "powerplant" or "station";
}
