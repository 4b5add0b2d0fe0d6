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
    private readonly Dictionary<Part, List<LossCells>> parts = Enum.GetValues<Part>().ToDictionary(part => part, _ => new List<LossCells>());

    public LossLayout(IEnumerable<Sheet> sheets, IReadOnlyList<string> ids)
    {
        var idSet = ids.ToHashSet();
        foreach (var sheet in sheets)
        {
            var part = PartNamed(sheet.Name) ?? Part.Matrix;
            foreach (var row in sheet.Rows)
            {
                part = Add(sheet, row, part, ids.Count, idSet);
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

    public IReadOnlyList<LossCells> this[Part part] => parts[part];

    public static Part? PartNamed(string text) => Heading.Split(text).Name switch
    {
        "b0" or "b0i" or "bi0" or "bo" or "boi" => Part.B0,
        "b00" or "boo" => Part.B00,
        "base" or "basemva" or "mvabase" or "sbase" => Part.BaseMva,
        "b" or "bij" => Part.Matrix,
        _ => null,
    };

    /// <summary>A label holds for the numbers beside it, or where it stands alone, for those below it.</summary>
    /// <returns>The part to which the next row belongs if it has no label of its own.</returns>
    private Part Add(Sheet sheet, Row row, Part current, int unitCount, HashSet<string> ids)
    {
        var first = row.Cells[0];
        var named = ids.Contains(first.Text) && parts[Part.Matrix].Count < unitCount ? null : PartNamed(first.Text);
        var isMatrix = (named ?? current) == Part.Matrix;
        var hasLabel = !NumberReader.IsNumber(first)
            ? !Broken().IsMatch(first.Text) || ids.Contains(first.Text)
            : isMatrix && row.Cells.Count == unitCount + 1 && !first.Text.AsSpan().ContainsAnyExceptInRange('0', '9');
        List<Cell> values = [.. row.Cells.Skip(hasLabel ? 1 : 0)];
        if (!values.Exists(NumberReader.IsNumber) || (isMatrix && parts[Part.Matrix].Count == 0 && NumbersColumns(values, unitCount, ids)))
        {
            parts[Part.Text].Add(new LossCells(sheet, null, row.Cells));
            return row.Cells.Count == 1 ? named ?? current : current;
        }

        // Details above the matrix, such as "Revision, 3", are no row of it.
        var isDetail = named is null && hasLabel && isMatrix && values.Count == 1 && unitCount > 1 && !ids.Contains(first.Text);
        parts[isDetail ? Part.Text : named ?? current].Add(
            isDetail ? new LossCells(sheet, null, row.Cells) : new LossCells(sheet, hasLabel ? first : null, values));
        return current == Part.BaseMva ? Part.Matrix : current;
    }

    /// <summary>Whether a row names the columns with numbers: the units' ids, or a count from 0 or 1.</summary>
    private static bool NumbersColumns(List<Cell> cells, int unitCount, HashSet<string> ids) => cells.Count == unitCount && unitCount > 1
        && (ids.SetEquals(cells.Select(cell => cell.Text))
            || cells.Index().All(cell => cell.Item.Text == $"{cell.Index + 1}")
            || cells.Index().All(cell => cell.Item.Text == $"{cell.Index}"));

    /// <summary>What begins like a number or a spreadsheet's error is a coefficient gone wrong, and no label.</summary>
    [GeneratedRegex("^(#[A-Z]|-|[0-9]*[.,][0-9]|=)")]
    private static partial Regex Broken();
}
