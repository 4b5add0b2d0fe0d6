using System.Text.RegularExpressions;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;

namespace Dispatch.Formats.Tables.Export;

/// <summary>Writes tables as an xlsx workbook, a row at a time. Every string is stored as text, so no name can become a formula.</summary>
internal static partial class WorkbookWriter
{
    /// <summary>A sheet's 2²⁰ rows, less the header. A longer table goes on in a second sheet.</summary>
    private const int RowsPerSheet = (1 << 20) - 1;

    private const int LongestText = 32_767;
    private const int NarrowestColumn = 14, WidestColumn = 80, MeasuredRows = 50;
    private const uint PlainStyle = 0, HeaderStyle = 1, QuotedStyle = 2;

    public static byte[] Write(IEnumerable<(string Name, OutputTable Table)> tables)
    {
        using var content = new MemoryStream();
        using (var document = SpreadsheetDocument.Create(content, SpreadsheetDocumentType.Workbook))
        {
            var workbook = document.AddWorkbookPart();
            workbook.AddNewPart<WorkbookStylesPart>().Stylesheet = Styles();
            var sheets = new DocumentFormat.OpenXml.Spreadsheet.Sheets();
            foreach (var (name, table) in tables)
            {
                using var rows = table.Rows.GetEnumerator();
                for (var page = 1; rows.MoveNext(); page++)
                {
                    var part = workbook.AddNewPart<WorksheetPart>();
                    WriteSheet(part, table, rows);
                    var id = (uint)sheets.ChildElements.Count + 1;
                    sheets.Append(new Sheet { Id = workbook.GetIdOfPart(part), SheetId = id, Name = page == 1 ? name : $"{name} {page}" });
                }
            }

            workbook.Workbook = new Workbook(new BookViews(new WorkbookView()), sheets);
        }

        return content.ToArray();
    }

    /// <param name="rows">Stands on the sheet's first row, and is left on its last.</param>
    private static void WriteSheet(WorksheetPart part, OutputTable table, IEnumerator<object?[]> rows)
    {
        using var writer = OpenXmlWriter.Create(part);
        var frozenHeader =
            new Pane { VerticalSplit = 1, TopLeftCell = "A2", ActivePane = PaneValues.BottomLeft, State = PaneStateValues.Frozen };
        writer.WriteStartElement(new Worksheet());
        writer.WriteElement(new SheetViews(new SheetView(frozenHeader) { WorkbookViewId = 0 }));
        writer.WriteElement(Widths(table));
        writer.WriteStartElement(new SheetData());
        writer.WriteElement(RowOf(0, [.. table.Header]));
        var written = 0;
        do
        {
            writer.WriteElement(RowOf(++written, rows.Current));
        }
        while (written < RowsPerSheet && rows.MoveNext());

        writer.WriteEndElement();
        writer.WriteEndElement();
    }

    private static Row RowOf(int index, object?[] values)
    {
        var row = new Row { RowIndex = (uint)index + 1 };
        foreach (var (column, value) in values.Index().Where(value => value.Item is not null))
        {
            var cell = value is double number ? new Cell { CellValue = new CellValue(number) } : TextCell($"{value}", isHeader: index == 0);
            cell.CellReference = Tables.Sheets.CellAddress.Of(index, column);
            row.AppendChild(cell);
        }

        return row;
    }

    private static Cell TextCell(string text, bool isHeader) => new()
    {
        DataType = CellValues.InlineString,
        InlineString =
            new InlineString(new Text(Escape(text[..Math.Min(text.Length, LongestText)])) { Space = SpaceProcessingModeValues.Preserve }),

        // The quote prefix keeps such a name text even after the user has edited its cell.
        StyleIndex = isHeader ? HeaderStyle : text is ['=' or '+' or '-' or '@', ..] ? QuotedStyle : PlainStyle,
    };

    private static string Escape(string text) => NotForXml().Replace(text, match => $"_x{(int)match.Value[0]:X4}_");

    private static DocumentFormat.OpenXml.Spreadsheet.Columns Widths(OutputTable table)
    {
        var sample = table.Rows.Take(MeasuredRows).ToList();
        return new(table.Header.Select((name, column) => new Column
        {
            Min = (uint)column + 1,
            Max = (uint)column + 1,
            Width = Math.Clamp(
                sample.Select(row => row[column]).OfType<string>().Append(name).Max(text => text.Length) + 3,
                NarrowestColumn,
                WidestColumn),
            CustomWidth = true,
        }));
    }

    /// <summary>Excel demands these two fills and one border, even where no cell has any.</summary>
    private static Stylesheet Styles() => new(
        new Fonts(
            new Font(new FontSize { Val = 11 }, new FontName { Val = "Calibri" }),
            new Font(new Bold(), new FontSize { Val = 11 }, new FontName { Val = "Calibri" })),
        new Fills(
            new Fill(new PatternFill { PatternType = PatternValues.None }),
            new Fill(new PatternFill { PatternType = PatternValues.Gray125 })),
        new Borders(new Border()),
        new CellStyleFormats(new CellFormat { NumberFormatId = 0, FontId = 0, FillId = 0, BorderId = 0 }),
        new CellFormats(Format(font: 0, isQuoted: false), Format(font: 1, isQuoted: false), Format(font: 0, isQuoted: true)),
        new CellStyles(new CellStyle { Name = "Normal", FormatId = 0, BuiltinId = 0 }));

    private static CellFormat Format(uint font, bool isQuoted) =>
        new() { NumberFormatId = 0, FontId = font, FillId = 0, BorderId = 0, FormatId = 0, ApplyFont = true, QuotePrefix = isQuoted };

    /// <summary>Characters that XML cannot hold, half of a surrogate pair, and the underscore of what would read as an escape.</summary>
    [GeneratedRegex(
        @"[\x00-\x08\x0B-\x1F\uFFFE\uFFFF]|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]|_(?=x[0-9A-Fa-f]{4}_)")]
    private static partial Regex NotForXml();
}
