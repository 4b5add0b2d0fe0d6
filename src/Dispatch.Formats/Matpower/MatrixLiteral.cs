namespace Dispatch.Formats.Matpower;

/// <summary>Reads one matrix written out between [ and ], and remembers the line of each row.</summary>
internal sealed class MatrixLiteral(Scanner scanner, Workspace workspace, Func<Matrix> readElement)
{
    private readonly List<double> values = [];
    private readonly List<int> rowLengths = [];
    private readonly List<int> rowLines = [];

    public Matrix Read(bool padRows)
    {
        var firstLine = scanner.Line;
        scanner.Expect('[');
        while (!scanner.Take(']'))
        {
            if (scanner.AtEnd)
            {
                throw scanner.Error($"The file ends inside the matrix that begins on line {firstLine}. It may be cut short.");
            }

            if (!scanner.Take(';') && !scanner.Take('\n'))
            {
                ReadRow();
            }
        }

        var columns = rowLengths.DefaultIfEmpty().Max();
        if (rowLengths.TrueForAll(length => length == columns))
        {
            return new Matrix(rowLengths.Count, columns, [.. values], rowLines);
        }

        return padRows ? Padded(columns) : throw UnevenRow();
    }

    private void ReadRow()
    {
        rowLines.Add(scanner.Line);
        var start = values.Count;
        do
        {
            workspace.Count(1);
            values.Add(scanner.TryReadPlainNumber(out var number) ? number : ReadComputedElement());
            scanner.Take(',');
            scanner.SkipBlanks();
        }
        while (!scanner.AtEnd && scanner.Peek() is not (';' or '\n' or ']'));

        rowLengths.Add(values.Count - start);
    }

    private double ReadComputedElement()
    {
        var element = readElement();
        if (!scanner.FollowsBlank && !scanner.AtEnd && scanner.Peek() is not (',' or ';' or '\n' or ']'))
        {
            throw scanner.Error($"Expected a blank or a comma after a number, but found {scanner.Rest}.");
        }

        return element.IsScalar
            ? element.Values[0]
            : throw scanner.Error($"A matrix inside a matrix is not understood. {CaseScript.Advice}");
    }

    private Matrix Padded(int columns)
    {
        var padded = workspace.Allocate((long)rowLengths.Count * columns);
        Array.Fill(padded, double.NaN);
        var start = 0;
        foreach (var (row, length) in rowLengths.Index())
        {
            values.CopyTo(start, padded, row * columns, length);
            start += length;
        }

        return new Matrix(rowLengths.Count, columns, padded, rowLines);
    }

    /// <summary>Blames the first row that differs from most, which need not be the second.</summary>
    private ImportException UnevenRow()
    {
        var usual = rowLengths.CountBy(length => length).MaxBy(length => (length.Value, length.Key)).Key;
        var row = rowLengths.FindIndex(length => length != usual);
        return scanner.Error($"This row has {rowLengths[row]} numbers, where others in its matrix have {usual}.", rowLines[row]);
    }
}
