namespace Dispatch.Formats.Tables.Sheets;

/// <summary>A cell's content without the blanks around it, at a row and column counted from 0.</summary>
internal readonly record struct Cell(int Row, int Column, string Text, CellKind Kind = CellKind.Text)
{
    public bool IsEmpty => Text.Length == 0;

    /// <summary>Empty, or marked as having no value with a dash or a word.</summary>
    public bool HasNoValue => Text.ToUpperInvariant() is "" or "-" or "--" or "–" or "—" or "NA" or "N/A" or "NONE" or "NULL" or "[]";

    /// <summary>Trims what exports and web pages leave around a text, invisible characters included.</summary>
    public static string Clean(ReadOnlySpan<char> text) => text.Trim().Trim("\0\u001A\u200B\uFEFF").Trim().ToString();
}

internal enum CellKind
{
    /// <summary>As typed. Every cell of a CSV file is text.</summary>
    Text,

    /// <summary>A workbook's number, written with a decimal point whatever the user's language.</summary>
    Number,

    /// <summary>A workbook's date or time of day, as yyyy-MM-dd HH:mm:ss.</summary>
    Date,

    /// <summary>A formula whose value the workbook does not hold.</summary>
    UnsavedFormula,
}
