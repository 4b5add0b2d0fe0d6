using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml;
using DocumentFormat.OpenXml.Packaging;
using Excel = DocumentFormat.OpenXml.Spreadsheet;

namespace Dispatch.Formats.Tables.Sheets;

/// <summary>What a workbook's cells mean, given its shared texts and its number formats.</summary>
internal sealed partial class WorkbookValues(WorkbookPart workbook)
{
    /// <summary>The serial number of 1 January 10000, where dates end.</summary>
    private const double LastDay = 2_958_466;

    /// <summary>Smaller numbers are times of day or elapsed times, since nobody means a date before 1904.</summary>
    private const double LongestElapsedDays = 1462;

    private const double DaysTo1904 = 1462;

    private readonly DateTime firstDay =
        DateTime.FromOADate(workbook.Workbook?.WorkbookProperties?.Date1904?.Value == true ? DaysTo1904 : 0);

    private readonly List<string> sharedTexts =
        [.. workbook.SharedStringTablePart?.SharedStringTable?.Elements<Excel.SharedStringItem>().Select(TextOf) ?? []];

    private readonly List<bool> isDateStyle = DateStyles(workbook.WorkbookStylesPart?.Stylesheet);

    public (string Text, CellKind Kind) Of(Excel.Cell cell) => (cell.DataType?.InnerText, cell.CellValue?.Text) switch
    {
        ("inlineStr", _) => (cell.InlineString is { } inline ? TextOf(inline) : "", CellKind.Text),
        ("str", { } text) => (Cell.Clean(text), CellKind.Text),
        (_, null or "") => cell.CellFormula is { } formula ? ($"={formula.Text}", CellKind.UnsavedFormula) : ("", CellKind.Text),
        ("s", var index) => (sharedTexts[XmlConvert.ToInt32(index)], CellKind.Text),
        ("b", var flag) => (XmlConvert.ToBoolean(flag) ? "TRUE" : "FALSE", CellKind.Text),
        ("e", var error) => (error, CellKind.Text),
        ("d", var date) => (date, CellKind.Date),
        (_, var digits) => Number(XmlConvert.ToDouble(digits), isDateStyle.ElementAtOrDefault((int)(cell.StyleIndex?.Value ?? 0))),
    };

    private (string, CellKind) Number(double value, bool isDate)
    {
        if (!isDate || value is not (>= 0 and < LastDay - DaysTo1904))
        {
            return (value.ToString(CultureInfo.InvariantCulture), CellKind.Number);
        }

        var elapsed = TimeSpan.FromSeconds(Math.Round(TimeSpan.FromDays(value).TotalSeconds));
        return value < LongestElapsedDays
            ? ($"{(int)elapsed.TotalHours:00}:{elapsed.Minutes:00}:{elapsed.Seconds:00}", CellKind.Date)
            : ((firstDay + elapsed).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture), CellKind.Date);
    }

    /// <summary>Letters of a date or a time in either case, with no place for a digit but in fractions of a second.</summary>
    private static bool IsDateFormat(string code) =>
        Literals().Replace(code, "") is var bare && DateLetters().IsMatch(bare) && !DigitPlace().IsMatch(bare);

    /// <summary>A text's runs, without the phonetic guides that Japanese workbooks add.</summary>
    private static string TextOf(Excel.RstType item) =>
        Cell.Clean(XmlConvert.DecodeName(item.Text?.Text + string.Concat(item.Elements<Excel.Run>().Select(run => run.Text?.Text))));

    /// <summary>
    /// A date is a number with a date's format: one of the built-in ones of ECMA-376 18.8.30, or one with a date's letters.
    /// </summary>
    private static List<bool> DateStyles(Excel.Stylesheet? styles)
    {
        var custom = (styles?.NumberingFormats?.Elements<Excel.NumberingFormat>() ?? [])
            .Where(format => IsDateFormat(format.FormatCode?.Value ?? ""))
            .Select(format => format.NumberFormatId?.Value)
            .ToHashSet();
        return
        [
            .. (styles?.CellFormats?.Elements<Excel.CellFormat>() ?? [])
                .Select(style => style.NumberFormatId?.Value)
                .Select(id => id is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58)
                    || custom.Contains(id)),
        ];
    }

    /// <summary>Quoted text, escaped characters, and colours or currencies in brackets, but not the [h] of elapsed time.</summary>
    [GeneratedRegex("""
        "[^"]*"|[\\_*].|\[[^\]]*[^\]hmsHMS][^\]]*\]
        """, RegexOptions.NonBacktracking)]
    private static partial Regex Literals();

    [GeneratedRegex(@"(?<![a-z])([dhy]+|mmm+)(?![ace-gi-ln-ru-x])|m:s|\[[ms]+\]", RegexOptions.IgnoreCase)]
    private static partial Regex DateLetters();

    [GeneratedRegex("(?<![sS][.,]0*)0|[#?]")]
    private static partial Regex DigitPlace();
}
