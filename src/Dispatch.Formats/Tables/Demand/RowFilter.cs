using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Demand;

/// <summary>The option where, which picks among the series in one table: HEADING=VALUE, or HEADING=* for the sum of all.</summary>
internal sealed class RowFilter
{
    public const string Option = "where";

    private readonly List<string> options;

    public RowFilter(IEnumerable<string> options, ImportLog log)
    {
        this.options = [.. options];
        foreach (var option in this.options.Where(option => option.IndexOf('=', StringComparison.Ordinal) < 1))
        {
            log.Fault($"?{Option}", $"The option where takes HEADING=VALUE, such as Region=North, not {ImportLog.Quote(option)}.");
        }
    }

    public bool IsGiven => options.Count > 0;

    /// <returns>The rows that pass, and the headings of the columns that were asked about.</returns>
    public (List<Row> Rows, List<Cell> Titles) Apply(Table table, List<Row> rows, ImportLog log)
    {
        List<(Cell Title, string Value)> wanted = [];
        foreach (var option in options)
        {
            // A heading and a value may both hold an equals sign, so each is tried as the one between them.
            var splits =
                from sign in Enumerable.Range(0, option.Length)
                where option[sign] == '='
                from title in table.AllTitles
                where title.Says(option[..sign].Trim()) || table.Sheet.Place(title) == option[..sign]
                select (Title: title, Value: option[(sign + 1)..].Trim());
            if (splits.Take(1).ToList() is not [var (found, value)])
            {
                log.Fault($"?{Option}", $"The option where is {ImportLog.Quote(option)}, and the table of demand has no such heading.");
            }
            else if (value != ColumnMap.Every && !rows.Exists(row => row[found.Column].Says(value)))
            {
                var values = ImportLog.List(rows.Select(row => row[found.Column].Quoted).Distinct());
                log.Fault(table.Sheet.Place(found), $"No row has {ImportLog.Quote(value)} under {found.Quoted}. There are {values}.");
            }
            else
            {
                wanted.Add((found, value));
            }
        }

        var byTitle = wanted.ToLookup(entry => entry.Title, entry => entry.Value);
        return (
            rows.FindAll(row => byTitle.All(values => values.Any(value => value == ColumnMap.Every || row[values.Key.Column].Says(value)))),
            [.. byTitle.Select(values => values.Key)]);
    }
}
