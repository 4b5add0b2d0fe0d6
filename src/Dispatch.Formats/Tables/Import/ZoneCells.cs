using System.Text.RegularExpressions;
using Dispatch.Core.Model.Constraints;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

/// <summary>Reads a row's prohibited zones: lists such as "210-240; 350-380" or "[210 240] [350 380]", or a column for each edge.</summary>
internal sealed partial class ZoneCells(TableReader reader, string owner, ImportLog log)
{
    private const string Number = "-?[0-9]+(?:[.,][0-9]+)?";
    private const string Dash = @"\s*(?:[-–—−:~]|\.\.|to)\s*";

    public static bool IsEdge(Column column) => column.Field is Field.ZoneFrom or Field.ZoneTo;

    public static Column? OtherEdge(Column edge, IEnumerable<Column> columns) =>
        columns.FirstOrDefault(column => IsEdge(column) && column.Field != edge.Field && column.Heading.Ordinal == edge.Heading.Ordinal);

    public IEnumerable<(ProhibitedZone Zone, string Place)> Read(Row row) =>
        reader.Used.SelectMany(column => ZonesIn(row, column), (column, zone) => (zone, reader.Sheet.Place(row[column.Index])));

    private List<ProhibitedZone> ZonesIn(Row row, Column column)
    {
        var cell = row[column.Index];
        if (column.Field == Field.Zones && !cell.HasNoValue && cell.Text != "0")
        {
            return ReadList(cell, column);
        }

        if (column.Field != Field.ZoneFrom || OtherEdge(column, reader.Used) is not { } to || (cell.HasNoValue && row[to.Index].HasNoValue))
        {
            return [];
        }

        // Tables with a fixed number of zones fill the spare ones with zeros.
        var zone = new ProhibitedZone { FromMw = reader.Read(cell, column, owner), ToMw = reader.Read(row[to.Index], to, owner) };
        return zone is { FromMw: 0, ToMw: 0 } or { ToMw: double.NaN } ? [] : [zone];
    }

    private List<ProhibitedZone> ReadList(Cell cell, Column column)
    {
        var list = cell.Text is ['[', '[', .., ']', ']'] ? cell.Text[1..^1] : cell.Text;
        List<Match> ranges = cell.Kind == CellKind.Text ? Range().Matches(list).ToList() : [];
        if (ranges.Sum(range => range.Length) == list.Length)
        {
            return [.. ranges.Select(range => new ProhibitedZone { FromMw = Edge(range, "from"), ToMw = Edge(range, "to") })];
        }

        log.Fault(reader.Sheet.Place(cell), cell.Kind == CellKind.Date
            ? $"{column.Name} of {owner} is a date, which the spreadsheet has made of a range. Type it in brackets, as in [10 20]."
            : $"{column.Name} of {owner} is {ImportLog.Quote(cell.Text)}. Write each zone as a range in MW, as in 210-240; 350-380.");
        return [];

        double Edge(Match range, string name) => reader.Read(cell with { Text = range.Groups[name].Value }, column, owner);
    }

    /// <summary>One zone and what parts it from the next. Within brackets a blank or a comma may stand for the dash.</summary>
    [GeneratedRegex(
        $@"\G(?:[\[(]\s*(?<from>{Number})(?:\s*[,;]\s*|\s+|{Dash})(?<to>{Number})\s*[\])][\s,;|/]*"
        + $@"|(?<from>{Number}){Dash}(?<to>{Number})(?:\s*MW)?(?:\s+and\s+|[\s,;|/&]+|$))")]
    private static partial Regex Range();
}
