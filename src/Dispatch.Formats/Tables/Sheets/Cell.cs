using Dispatch.Formats.Tables.Columns;

namespace Dispatch.Formats.Tables.Sheets;

/// <summary>A cell's content without the blanks around it, at a row and column counted from 0.</summary>
internal readonly record struct Cell(int Row, int Column, string Text, CellKind Kind = CellKind.Text)
{
    /// <summary>
    /// No id, number or list of zones is this long. A workbook can put one long text in a million cells, so the rest is cut.
    /// </summary>
    private const int LongestText = 2_000;

    /// <summary>What the user has said that this heading means.</summary>
    public Heading? Meaning { get; init; }

    public bool IsEmpty => Text.Length == 0;

    /// <summary>Empty, or a dash, which is also how an accountant's format shows zero.</summary>
    public bool IsBlank => Text is "" or "-" or "--" or "–" or "—";

    /// <summary>Blank, or marked as having no value with a word.</summary>
    public bool HasNoValue => IsBlank || (Text.Length <= 4 && Text.ToUpperInvariant() is "NA" or "N/A" or "NONE" or "NULL" or "[]");

    /// <summary>For a message. A heading is often broken over two lines.</summary>
    public string Quoted => ImportLog.Quote(Text.ReplaceLineEndings(" "));

    /// <summary>Whether it holds what the user has typed for it, letter case and line breaks aside.</summary>
    public bool Says(string typed) => Text.ReplaceLineEndings(" ").Equals(typed, StringComparison.OrdinalIgnoreCase);

    /// <summary>Removes what exports and web pages leave unseen in a text, so that names that look alike are alike.</summary>
    public static string Clean(ReadOnlySpan<char> text)
    {
        var trimmed = text.Trim().Trim("\0\u001A\u200B\uFEFF").Trim();
        return (trimmed.Length <= LongestText ? trimmed.ToString() : $"{trimmed[..LongestText]}…").Replace('\u00A0', ' ');
    }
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
