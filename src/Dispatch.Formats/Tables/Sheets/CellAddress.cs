using System.Globalization;

namespace Dispatch.Formats.Tables.Sheets;

/// <summary>A spreadsheet's names for cells, such as C4, to and from a row and column counted from 0.</summary>
internal static class CellAddress
{
    private const int Letters = 26;
    private const int MostLetters = 3;

    public static string Of(int row, int column) => $"{ColumnName(column)}{row + 1}";

    /// <exception cref="FormatException">It is not a cell's name.</exception>
    public static (int Row, int Column) Parse(string address)
    {
        var letters = address.TakeWhile(char.IsAsciiLetterUpper).ToList();
        return letters.Count is > 0 and <= MostLetters
            && int.TryParse(address.AsSpan(letters.Count), NumberStyles.None, CultureInfo.InvariantCulture, out var number)
                ? (number - 1, letters.Aggregate(0, (column, letter) => (column * Letters) + letter - 'A' + 1) - 1)
                : throw new FormatException($"{address} is not the name of a cell.");
    }

    private static string ColumnName(int column) =>
        (column < Letters ? "" : ColumnName((column / Letters) - 1)) + (char)('A' + (column % Letters));
}
