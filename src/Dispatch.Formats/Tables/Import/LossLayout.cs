using System.Text.RegularExpressions;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

/// <summary>A run of cells on a sheet of losses.</summary>
internal sealed record LossCells(Sheet Sheet, Cell? Label, IReadOnlyList<Cell> Values)
{
    public string Place => Sheet.Place(Label ?? Values[0]);
}

/// <summary>Sorts the rows of the loss sheets into the matrix, the rows labelled b0, b00 and baseMva, and the text around them.</summary>
internal sealed partial class LossLayout
{
    private readonly Dictionary<Part, List<LossCells>> parts =
        Enum.GetValues<Part>().ToDictionary(part => part, _ => new List<LossCells>());
    private readonly HashSet<string> ids;
    private readonly ImportLog log;

    /// <summary>The part to which a row without a label belongs. A label that stands alone holds for the rows below it.</summary>
    private Part current;

    /// <summary>The cells that head the matrix's columns with the units' ids, where the sheet has them.</summary>
    private List<Cell>? header;

    public LossLayout(IEnumerable<Sheet> sheets, IEnumerable<string> unitIds, ImportLog log)
    {
        (ids, this.log) = ([.. unitIds], log);
        foreach (var sheet in sheets)
        {
            (current, header) = (PartNamed(sheet.Name) ?? Part.Matrix, null);
            foreach (var row in sheet.Rows)
            {
                Add(sheet, row);
            }
        }
    }

    public enum Part
    {
        Matrix,
        B0,
        B00,
        BaseMva,

        /// <summary>Rows without numbers: titles, notes and the names of the matrix's columns.</summary>
        Text,
    }

    /// <summary>Titles, notes and labels, any of which may state a base or a scale. The units' ids state neither.</summary>
    public IEnumerable<(Sheet Sheet, Cell Cell)> Words =>
        from part in parts
        from cells in part.Value
        from cell in part.Key == Part.Text ? cells.Values : cells.Label is { } label ? [label] : []
        where !ids.Contains(cell.Text)
        select (cells.Sheet, cell);

    public IReadOnlyList<LossCells> this[Part part] => parts[part];

    public static Part? PartNamed(string text) => Heading.Split(text).Name switch
    {
        "b0" or "b0i" or "bi0" or "bo" or "boi" => Part.B0,
        "b00" or "boo" => Part.B00,
        "base" or "basemva" or "mvabase" or "sbase" => Part.BaseMva,
        "b" or "bij" => Part.Matrix,
        _ => null,
    };

    private void Add(Sheet sheet, Row row)
    {
        if (parts[Part.Matrix].Count == 0 && TakeHeader(sheet, row))
        {
            return;
        }

        var label = LabelOf(row);
        var isUnit = label is { } cell && ids.Contains(cell.Text) && parts[Part.Matrix].Count < ids.Count;
        var named = isUnit ? Part.Matrix : PartNamed(label?.Text ?? "");
        var part = named ?? current;
        List<Cell> values = header is not null && (part == Part.Matrix || (part == Part.B0 && row.Cells.Count > 2))
            ? header.ConvertAll(title => row[title.Column])
            : [.. row.Cells.Where(cell => cell != label
                && (part is Part.Matrix or Part.B0 || NumberReader.IsNumber(cell) || row.Cells.Count == 2))];

        // Details above the matrix, such as "Revision, 3", are no row of it.
        var isDetail = named is null && label is not null && part == Part.Matrix && row.Cells.Count == 2 && ids.Count > 1;
        if (named is null && SummaryRows.IsLabelled(row) && row.Cells.Count > 1)
        {
            SummaryRows.Warn(sheet, row, "a total", log);
        }
        else if (isDetail || !(values.Exists(NumberReader.IsNumber) || (named > Part.Matrix && row.Cells.Count == 2)))
        {
            parts[Part.Text].Add(new LossCells(sheet, null, row.Cells));
            current = row.Cells.Count == 1 ? part : current;
        }
        else
        {
            parts[part].Add(new LossCells(sheet, label, values));
            current = current == Part.BaseMva ? Part.Matrix : current;
        }
    }

    private Cell? LabelOf(Row row)
    {
        var first = row.Cells[0];
        if (header is not null)
        {
            var beside = row.Cells.ExceptBy(header.Select(title => title.Column), cell => cell.Column);
            var known = beside.Where(cell => ids.Contains(cell.Text) || PartNamed(cell.Text) is not null);
            return known.Concat(row.Cells.Take(1).Where(cell => cell.Column < header[0].Column || PartNamed(cell.Text) is not null))
                .Select(cell => (Cell?)cell)
                .FirstOrDefault();
        }

        var isLabel = NumberReader.IsNumber(first)
            ? current == Part.Matrix && row.Cells.Count == ids.Count + 1 && first.Text.All(char.IsAsciiDigit)
            : ids.Contains(first.Text) || !Broken().IsMatch(first.Text);
        return isLabel ? first : null;
    }

    /// <summary>Takes a row that names the columns: with the units' ids among any others, or with a count from 0 or 1.</summary>
    private bool TakeHeader(Sheet sheet, Row row)
    {
        List<Cell> titles = [.. row.Cells.Where(cell => ids.Contains(cell.Text))];
        if (ids.Count > 1 && titles.Count == ids.Count && ids.SetEquals(titles.Select(title => title.Text)))
        {
            header = titles;
            parts[Part.Text].AddRange(row.Cells.Except(titles).Select(other => new LossCells(sheet, null, [other])));
            parts[Part.Text].Add(new LossCells(sheet, null, titles));
            row.Cells.Except(titles).Where(other => other.Column > titles[0].Column).ToList().ForEach(other => SetAside(sheet, other));
            return true;
        }

        var counts = row.Cells.SkipWhile(cell => !NumberReader.IsNumber(cell)).Select(cell => cell.Text).ToList();
        return ids.Count > 1 && (counts.SequenceEqual(Counting(0)) || counts.SequenceEqual(Counting(1)));

        IEnumerable<string> Counting(int start) => Enumerable.Range(start, ids.Count).Select(number => $"{number}");
    }

    private void SetAside(Sheet sheet, Cell title)
    {
        if (PartNamed(title.Text) is null)
        {
            log.Warn("unusedColumn", sheet.Place(title), $"The column {ImportLog.Quote(title.Text)} is not used.");
        }
        else
        {
            log.Fault(sheet.Place(title), $"{ImportLog.Quote(title.Text)} must be a row below the matrix, with this label in front.");
        }
    }

    /// <summary>What begins like a number or a spreadsheet's error is a coefficient gone wrong, and no label.</summary>
    [GeneratedRegex("^(#[A-Z]|-|[0-9]*[.,][0-9]|=)")]
    private static partial Regex Broken();
}
