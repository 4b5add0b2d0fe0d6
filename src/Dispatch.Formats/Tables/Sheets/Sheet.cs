namespace Dispatch.Formats.Tables.Sheets;

/// <summary>A CSV file, or one sheet of a workbook.</summary>
/// <param name="SheetName">Null for a CSV file.</param>
internal sealed record Sheet(string? FileName, string? SheetName, IReadOnlyList<Row> Rows)
{
    /// <summary>Between the fields of a CSV file that has more than one column.</summary>
    public char? Separator { get; init; }

    /// <summary>What heads it, where it is a part of a sheet that holds several tables.</summary>
    public string? Title { get; init; }

    public string Name => Title ?? SheetName ?? Path.GetFileNameWithoutExtension(FileName) ?? "";

    public IEnumerable<Cell> Cells => Rows.SelectMany(row => row.Cells);

    private bool IsTransposed { get; init; }

    /// <summary>The sheet with its columns as rows. Places still name the cells as the user sees them.</summary>
    public Sheet Transpose() => this with
    {
        Rows = Row.Group(Cells.Select(cell => cell with { Row = cell.Column, Column = cell.Row })),
        IsTransposed = !IsTransposed,
    };

    /// <summary>The sheet with one of its cells replaced.</summary>
    public Sheet With(Cell changed) => this with
    {
        Rows =
        [
            .. Rows.Select(row => row.Index == changed.Row
                ? row with { Cells = [.. row.Cells.Select(cell => cell.Column == changed.Column ? changed : cell)] }
                : row),
        ],
    };

    /// <summary>The cell at its row and column as the user sees them.</summary>
    public Cell Upright(Cell cell) => IsTransposed ? cell with { Row = cell.Column, Column = cell.Row } : cell;

    /// <returns>Null where the text is not the place of one of its cells.</returns>
    public Cell? CellAt(string place) => place.StartsWith(ImportLog.Within(Place(), "cell "), StringComparison.OrdinalIgnoreCase)
        ? Cells.Where(cell => Place(cell).Equals(place, StringComparison.OrdinalIgnoreCase)).Cast<Cell?>().FirstOrDefault()
        : null;

    public string Place() => ImportLog.Within(FileName, SheetName is null ? "" : $"sheet {SheetName}");

    public string Place(Cell cell) => ImportLog.Within(Place(), $"cell {Address(cell)}");

    public string Address(Cell cell) => IsTransposed ? CellAddress.Of(cell.Column, cell.Row) : CellAddress.Of(cell.Row, cell.Column);
}
