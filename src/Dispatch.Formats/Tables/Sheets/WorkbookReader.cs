using System.Xml;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using Excel = DocumentFormat.OpenXml.Spreadsheet;

namespace Dispatch.Formats.Tables.Sheets;

/// <summary>
/// Reads the values that an xlsx workbook holds. It streams the cells and touches nothing else, so charts and macros do no harm.
/// </summary>
internal static class WorkbookReader
{
    public static List<Sheet> Read(ImportFile file, CellBudget budget, ImportLog log)
    {
        try
        {
            using var content = new MemoryStream(file.Content.ToArray(), writable: false);
            WorkbookArchive.Check(content, file.Name ?? "");
            using var document = SpreadsheetDocument.Open(content, isEditable: false);
            return ReadSheets(
                document.WorkbookPart ?? throw new InvalidDataException("There is no workbook part."), file.Name, budget, log);
        }
        catch (Exception exception) when (exception is InvalidDataException or IOException or XmlException or OpenXmlPackageException
            or FormatException or OverflowException or ArgumentException or InvalidOperationException or NotSupportedException)
        {
            throw new ImportException(
                file.Name ?? "", "This is not an xlsx workbook, or it is damaged or cut short. Save it again as xlsx.");
        }
    }

    private static List<Sheet> ReadSheets(WorkbookPart workbook, string? fileName, CellBudget budget, ImportLog log)
    {
        var values = new WorkbookValues(workbook);
        List<Sheet> sheets = [];
        HashSet<WorksheetPart> read = [];
        foreach (var entry in workbook.Workbook?.Sheets?.Elements<Excel.Sheet>() ?? [])
        {
            var sheet = new Sheet(fileName, entry.Name?.Value ?? "", []);
            if (entry.State?.InnerText is "hidden" or "veryHidden")
            {
                log.Warn("unusedSheet", sheet.Place(), $"The sheet {ImportLog.Quote(sheet.Name)} is hidden, and is not used.");
            }
            else if (workbook.GetPartById(entry.Id?.Value ?? "") is WorksheetPart part && read.Add(part))
            {
                sheets.Add(sheet with { Rows = Row.Group(ReadCells(part, values, () => budget.Spend(1, fileName))) });
            }
        }

        return sheets.FindAll(sheet => sheet.Rows.Count > 0);
    }

    private static Dictionary<(int, int), Cell>.ValueCollection ReadCells(WorksheetPart part, WorkbookValues values, Action countCell)
    {
        Dictionary<(int, int), Cell> cells = [];
        var (row, column) = (-1, -1);
        using var reader = OpenXmlReader.Create(part);
        while (reader.Read())
        {
            // Rows and cells may leave their addresses out, and then follow one another.
            if (reader.IsStartElement && reader.ElementType == typeof(Excel.Row))
            {
                var number = reader.Attributes.FirstOrDefault(attribute => attribute.LocalName == "r").Value;
                (row, column) = (number is null ? row + 1 : XmlConvert.ToInt32(number) - 1, -1);
            }
            else if (reader.IsStartElement && reader.ElementType == typeof(Excel.Cell) && reader.LoadCurrentElement() is Excel.Cell stored)
            {
                (row, column) = stored.CellReference?.Value is { } address ? CellAddress.Parse(address) : (row, column + 1);
                if (values.Of(stored) is ({ Length: > 0 } text, var kind))
                {
                    countCell();
                    cells[(row, column)] = new Cell(row, column, text, kind);
                }
            }
            else if (reader.IsStartElement && reader.ElementType == typeof(Excel.MergeCell)
                && (reader.LoadCurrentElement() as Excel.MergeCell)?.Reference?.Value?.Split(':') is [var first, var last]
                && cells.TryGetValue(CellAddress.Parse(first), out var merged))
            {
                // A value merged down several rows is meant for each of them.
                for (var below = Math.Min(row, CellAddress.Parse(last).Row); below > merged.Row; below--)
                {
                    countCell();
                    cells[(below, merged.Column)] = merged with { Row = below };
                }
            }
        }

        return cells.Values;
    }
}
