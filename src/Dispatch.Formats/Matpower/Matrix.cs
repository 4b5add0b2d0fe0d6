namespace Dispatch.Formats.Matpower;

/// <summary>A MATLAB value: numbers by row, where a scalar is 1 × 1.</summary>
/// <param name="rowLines">The line on which each row was written, for a matrix that was written out.</param>
internal sealed class Matrix(int rows, int columns, double[] values, IReadOnlyList<int>? rowLines = null)
{
    public int Rows => rows;

    public int Columns => columns;

    public double[] Values => values;

    public IReadOnlyList<int>? RowLines => rowLines;

    public bool IsScalar => values.Length == 1;

    public double this[int row, int column]
    {
        get => values[(row * columns) + column];
        set => values[(row * columns) + column] = value;
    }

    public static Matrix Scalar(double value) => new(1, 1, [value]);

    public ReadOnlySpan<double> Row(int row) => values.AsSpan(row * columns, columns);

    public bool HasShape(int otherRows, int otherColumns) => rows == otherRows && columns == otherColumns;
}
