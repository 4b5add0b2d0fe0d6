using System.Globalization;
using System.Text.RegularExpressions;
using Dispatch.Core.Model;
using Dispatch.Core.Validation;
using Dispatch.Formats.Tables.Columns;

namespace Dispatch.Formats.Tables.Demand;

/// <summary>Finds the bus that a heading or a cell names, be it written 7, "Bus 7" or "bus_7 (MW)".</summary>
internal sealed partial class BusNames(PowerSystem system)
{
    private readonly HashSet<string> ids = [.. (system.Network?.Buses ?? []).Select(bus => bus.Id)];
    private readonly ILookup<string, string> byKey = (system.Network?.Buses ?? []).ToLookup(bus => KeyOf(bus.Id), bus => bus.Id);

    public IReadOnlySet<string> Ids => ids;

    /// <summary>Those that have a demand in the system.</summary>
    public IEnumerable<string> Loaded => (system.Network?.Buses ?? []).Where(bus => bus.DemandMw != 0).Select(bus => bus.Id);

    public string? Find(string text) => ids.Contains(text) ? text : Only(KeyOf(text)) ?? Only(KeyOf(DemandWords.WithoutQuantity(text)));

    /// <summary>For a name that is no bus.</summary>
    public string Complaint(string name) => ids.Count == 0
        ? $"There is no bus {ImportLog.Quote(name)}, since the system has no network."
        : $"There is no bus {ImportLog.Quote(name)}.{Spelling.Hint(name, ids)}";

    /// <summary>A number counts by its value, since a column of them with a gap in it gets written as 7.0.</summary>
    private static string KeyOf(string text) =>
        NumberText.Parse(text) is { IsAmbiguous: false } number && (number.WithPoint ?? number.WithComma) is { } value
            ? value.ToString(CultureInfo.InvariantCulture)
            : Prefix().Replace(Heading.Key(text), "");

    private string? Only(string key) => key.Length > 0 && byKey[key].Take(2).ToList() is [var only] ? only : null;

    [GeneratedRegex("^(bus|node)(?=.)")]
    private static partial Regex Prefix();
}
