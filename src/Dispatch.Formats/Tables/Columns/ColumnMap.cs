using Dispatch.Core.Validation;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Columns;

/// <summary>The option column, by which the user says what a heading means: HEADING=FIELD, or PLACE=FIELD for one cell.</summary>
internal sealed class ColumnMap
{
    public const string Option = "column";

    /// <summary>Stands for every column that could be demand, in their sum.</summary>
    public const string Every = "*";

    private readonly List<(string Name, Heading Meaning)> entries = [];

    public ColumnMap(IEnumerable<string> options, ImportLog log)
    {
        foreach (var option in options)
        {
            var sign = option.LastIndexOf('=');
            var (name, target) = (option[..Math.Max(sign, 0)].Trim(), option[(sign + 1)..].Trim());
            if (name.Length == 0)
            {
                log.Fault($"?{Option}", $"The option column takes HEADING=FIELD, such as Last=demandMw, not {ImportLog.Quote(option)}.");
            }
            else if (Heading.OfTarget(target) is not { } meaning)
            {
                log.Fault(
                    $"?{Option}",
                    $"The option column knows no field {ImportLog.Quote(target)}.{Spelling.Hint(target, FieldNames.Targets)} "
                    + $"The fields are {string.Join(", ", FieldNames.Targets)}.");
            }
            else if (name == Every && meaning is { Field: Field.Demand, Bus: null })
            {
                SumsDemand = true;
            }
            else
            {
                entries.Add((name, meaning));
            }
        }
    }

    public bool SumsDemand { get; }

    /// <summary>The answer that gives a column a meaning. It names the column by its place where its heading will not do.</summary>
    public static ImportCandidate Candidate(Table table, Cell title, string target)
    {
        var isDistinct = title.Row <= table.Header.Index && title.Text != Every
            && table.Titles.Count(other => other.Says(title.Text)) == 1;
        var text = title.Text.ReplaceLineEndings(" ");
        return isDistinct
            ? new(text, $"{text}={target}")
            : new($"{text} (cell {table.Sheet.Address(title)})", $"{table.Sheet.Place(title)}={target}");
    }

    /// <summary>The sheets, with each heading that the option names marked with its meaning.</summary>
    /// <param name="titlesOf">The headings of a sheet's tables, as they are found without the option.</param>
    public List<Sheet> Apply(IReadOnlyList<Sheet> sheets, Func<Sheet, IEnumerable<Cell>> titlesOf, ImportLog log)
    {
        if (entries.Count == 0)
        {
            return [.. sheets];
        }

        List<Sheet> marked = [.. sheets];
        var titles = marked.ConvertAll(sheet => titlesOf(sheet).ToList());
        foreach (var (name, meaning) in entries)
        {
            // A heading such as 1 or Coal is also a value in other tables, so known headers are searched before anything else.
            Func<int, IEnumerable<Cell>>[] searches =
            [
                k => sheets[k].CellAt(name) is { IsEmpty: false } cell ? [cell] : [],
                k => titles[k].Where(title => title.Says(name)),
                k => sheets[k].Cells.Where(cell => cell.Says(name) && !NumberReader.IsNumber(cell)).Take(1),
            ];
            var found = searches
                .Select(search => Enumerable.Range(0, sheets.Count).SelectMany(search, (k, cell) => (Sheet: k, Cell: cell)).ToList())
                .FirstOrDefault(cells => cells.Count > 0, []);
            if (found.Count == 0)
            {
                var hint = Spelling.Hint(name, titles.SelectMany(cells => cells, (_, title) => title.Text));
                log.Fault($"?{Option}", $"The option column names the heading {ImportLog.Quote(name)}, which no table has.{hint}");
            }

            foreach (var (k, cell) in found)
            {
                marked[k] = marked[k].With(cell with { Meaning = meaning.For(cell.Text) });
            }
        }

        return marked;
    }
}
