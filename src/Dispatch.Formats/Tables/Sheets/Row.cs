namespace Dispatch.Formats.Tables.Sheets;

/// <summary>A row that holds something.</summary>
/// <param name="Cells">Those that are not empty, from left to right.</param>
/// <param name="FieldCount">In a CSV file, the number of fields, empty ones included.</param>
internal sealed record Row(int Index, IReadOnlyList<Cell> Cells, int? FieldCount = null)
{
    public Cell this[int column]
    {
        get
        {
            var (low, high) = (0, Cells.Count);
            while (low < high)
            {
                var middle = (low + high) / 2;
                (low, high) = Cells[middle].Column < column ? (middle + 1, high) : (low, middle);
            }

            return low < Cells.Count && Cells[low].Column == column ? Cells[low] : new Cell(Index, column, "");
        }
    }

    public static List<Row> Group(IEnumerable<Cell> cells) =>
    [
        .. cells.GroupBy(cell => cell.Row)
            .OrderBy(row => row.Key)
            .Select(row => new Row(row.Key, [.. row.DistinctBy(cell => cell.Column).OrderBy(cell => cell.Column)])),
    ];
}
