using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Import;

/// <summary>The cells that describe one unit, from whichever tables.</summary>
internal sealed class UnitCells
{
    private static readonly string[] Yes =
        "true yes y 1 1.0 on online in inservice available active operating operational running committed ja wahr oui vrai".Split(' ');

    private static readonly string[] No =
        ("false no n 0 0.0 off offline out outofservice unavailable inactive outage maintenance mothballed retired "
            + "nein falsch non faux").Split(' ');

    private readonly Dictionary<Field, (TableReader Reader, Column Column, Cell Cell)> sources = [];
    private readonly List<(ProhibitedZone Zone, string Place)> zones = [];
    private readonly ImportLog log;
    private readonly string rowPlace;
    private readonly string owner;

    /// <param name="rowPlace">Where the id stands.</param>
    public UnitCells(string id, string rowPlace, ImportLog log)
    {
        (Id, this.rowPlace, this.log) = (id, rowPlace, log);
        owner = id.Length > 0 ? $"unit {ImportLog.Quote(id)}" : "this unit";
        if (id.Length == 0)
        {
            log.Fault(rowPlace, "This unit has no id. If the row is a total, write Total here.");
        }
    }

    public string Id { get; }

    public void Add(TableReader reader, Row row)
    {
        zones.AddRange(new ZoneCells(reader, owner, log).Read(row));
        foreach (var column in reader.Used.Where(column => column.Field is not (Field.Id or Field.Zones or Field.ZoneFrom or Field.ZoneTo)))
        {
            var cell = row[column.Index];
            if (!sources.TryGetValue(column.Field, out var earlier) || earlier.Cell.HasNoValue)
            {
                sources[column.Field] = (reader, column, cell);
            }
            else if (!cell.HasNoValue && cell.Text != earlier.Cell.Text)
            {
                log.Fault(
                    reader.Sheet.Place(cell), $"{column.Name} of {owner} has another value in cell {reader.Sheet.Address(earlier.Cell)}.");
            }

            if (column.Field is Field.Quadratic or Field.Constant && column.Index >= row.FieldCount)
            {
                log.Fault(reader.Sheet.Place(cell), $"The row of {owner} ends before the column {column.Name}. The file may be cut short.");
            }
        }
    }

    public bool IsGiven(Field field) => sources.TryGetValue(field, out var source) && !source.Cell.HasNoValue;

    public Unit Read() => new()
    {
        Id = Id,
        MinMw = Required(Field.MinMw),
        MaxMw = Required(Field.MaxMw),
        Online = ReadOnline(),
        Cost = new QuadraticCost
        {
            Quadratic = ZeroIfEmpty(Field.Quadratic),
            Linear = Required(Field.Linear),
            Constant = ZeroIfEmpty(Field.Constant),
            ValvePoint = IsGiven(Field.Amplitude) || IsGiven(Field.Frequency)
                ? new ValvePoint { Amplitude = Required(Field.Amplitude), Frequency = Required(Field.Frequency) }
                : null,
        },
        Ramp = ReadRamp(),
        ProhibitedZones = zones.Count > 0 ? [.. zones.Select(found => found.Zone)] : null,
    };

    /// <summary>The cell behind a part of the unit, such as cost, linear.</summary>
    public string Locate(string[] path) => path switch
    {
        ["prohibitedZones", var index, ..] when int.TryParse(index, out var zone) => zones[zone].Place,
        [.., "upMwPerHour" or "downMwPerHour"] when IsGiven(Field.Ramp) => PlaceOf(Field.Ramp),
        [.., var name] => PlaceOf(FieldNames.Usual.FirstOrDefault(usual => usual.Value == name).Key),
        _ => rowPlace,
    };

    private Ramp? ReadRamp()
    {
        var bothWays = Optional(Field.Ramp);
        var ramp = new Ramp
        {
            PreviousMw = Optional(Field.PreviousMw),
            UpMwPerHour = Optional(Field.RampUp) ?? bothWays,
            DownMwPerHour = Optional(Field.RampDown) ?? bothWays,
            StartupMaxMw = Optional(Field.StartupMaxMw),
            ShutdownMaxMw = Optional(Field.ShutdownMaxMw),
        };
        return ramp == new Ramp() ? null : ramp;
    }

    private bool? ReadOnline()
    {
        var word = IsGiven(Field.Online) ? sources[Field.Online].Cell.Text : Yes[0];
        var key = string.Concat(word.Split(' ', '_')).Replace(',', '.').ToLowerInvariant();
        if (!Yes.Contains(key) && !No.Contains(key))
        {
            log.Fault(
                PlaceOf(Field.Online), $"{sources[Field.Online].Column.Name} of {owner} is {ImportLog.Quote(word)}. Write yes or no.");
        }

        return No.Contains(key) ? false : null;
    }

    private double? Optional(Field field) => IsGiven(field) ? Required(field) : null;

    private double Required(Field field)
    {
        if (sources.TryGetValue(field, out var source))
        {
            return source.Reader.Read(source.Cell, source.Column, owner);
        }

        log.Fault(rowPlace, $"No table gives {FieldNames.Usual[field]} for {owner}.");
        return double.NaN;
    }

    private double ZeroIfEmpty(Field field)
    {
        if (!sources.TryGetValue(field, out var source))
        {
            return 0;
        }

        if (source.Cell.IsBlank)
        {
            log.Warn("emptyCost", PlaceOf(field), $"{source.Column.Name} of {owner} has no value, and is read as 0.");
        }

        return source.Cell.IsBlank ? 0 : Required(field);
    }

    private string PlaceOf(Field field) => sources.TryGetValue(field, out var source) ? source.Reader.Sheet.Place(source.Cell) : rowPlace;
}
