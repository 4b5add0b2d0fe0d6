using System.Text.RegularExpressions;

namespace Dispatch.Formats.Tables.Demand;

/// <summary>What the words in a heading or a sheet's name suggest, where it is none of the names that are known whole.</summary>
internal static partial class DemandWords
{
    private const string Begin = @"(?<!\p{L})", End = @"(?!\p{L})";

    public static bool SuggestDemand(string text) => Demand().IsMatch(text) && !SuggestOther(text);

    /// <summary>Prices, weather, generation, reactive power and bookkeeping, which stand beside demand in many files.</summary>
    public static bool SuggestOther(string text) => Other().IsMatch(text);

    /// <summary>A load that is not plainly the load, so that another beside it may be meant.</summary>
    public static bool AreQualified(string text) => Qualifier().IsMatch(text);

    public static bool SuggestArea(string text) => Area().IsMatch(text);

    public static bool SayTotal(string text) => Total().IsMatch(text);

    /// <summary>Such as Sheet2 or Data.</summary>
    public static bool SayNothing(string sheetName) => Unnamed().IsMatch(sheetName);

    /// <returns>Such as kW or MWh in lower case; null where the text has none.</returns>
    public static string? UnitIn(string text) => Unit().Match(text) is { Success: true } unit ? unit.Value.ToLowerInvariant() : null;

    /// <summary>What is left of "Bus 7 load (MW)" to name a bus.</summary>
    public static string WithoutQuantity(string text) => Quantity().Replace(text, " ");

    [GeneratedRegex(
        $"demand|load|consum|consomm|verbrauch|verbruik|nachfrage|bedarf|forbruk|förbruk|zapotrzeb|fabbisogno|需要|负荷|{Begin}"
        + $"((netz|gesamt)?last(gang)?|carga|carico|charge|pd){End}",
        RegexOptions.IgnoreCase)]
    private static partial Regex Demand();

    [GeneratedRegex(
        @"price|preis|prix|precio|prezzo|cost|lb?mp|temperat|humid|wind|solar|hydro|inflow|generation|outage|reserve|availab|mvar"
        + @"|[%°\p{Sc}]"
        + $"|{Begin}(rrp|temp|pv|qd|kv|eur|usd|p\\.?u|factor|type|id|ptid|pos|group|code|flag|version|index|week|weekday|holiday){End}",
        RegexOptions.IgnoreCase)]
    private static partial Regex Other();

    [GeneratedRegex("forecast|^net", RegexOptions.IgnoreCase)]
    private static partial Regex Qualifier();

    [GeneratedRegex($"area|(?<!time.?)zone|region|country|node|gebiet|zona|{Begin}bus{End}", RegexOptions.IgnoreCase)]
    private static partial Regex Area();

    [GeneratedRegex($"{Begin}(total|sum|summe|gesamt){End}", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    [GeneratedRegex("^(sheet|tabelle|feuil|hoja|foglio|blad|planilha|data|daten|table|series|profile) ?[0-9]*$", RegexOptions.IgnoreCase)]
    private static partial Regex Unnamed();

    /// <summary>A word of its own, or the end of one in camel case. W, TW and MVA are found in order to be refused.</summary>
    [GeneratedRegex($@"({Begin}(?i:[kmg]wh?)|(?<=\p{{Ll}})[KMG][Ww]h?|(?<=[(\[_])(T?Wh?|[kM]VA)(?=[)\]]|$)){End}")]
    private static partial Regex Unit();

    [GeneratedRegex($"{Begin}(load|demand|pd|at|[kmg]wh?){End}", RegexOptions.IgnoreCase)]
    private static partial Regex Quantity();
}
