using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Columns;

/// <summary>A column's name that is understood, such as "Pmin (MW)" or "zone2From".</summary>
/// <param name="Rank">Lower for a more preferred name.</param>
/// <param name="UnitOfMeasure">As a <see cref="Key"/>; empty where the heading has none.</param>
/// <param name="Ordinal">Which of several zones it is; else empty.</param>
internal sealed partial record Heading(Field Field, int Rank, string UnitOfMeasure, string Ordinal = "")
{
    /// <summary>How far along a row a header is looked for.</summary>
    public const int MostColumns = 500;

    private const int LongestText = 80;

    public bool IsLoose { get; private init; }

    /// <summary>The field as the user wrote it in the option column; null where the heading speaks for itself.</summary>
    public string? Target { get; private init; }

    /// <summary>The bus whose demand it is, where the user has named one.</summary>
    public string? Bus { get; private init; }

    public static Heading? Of(Cell title) => title.Meaning ?? Parse(title.Text);

    /// <summary>A field in the option column: any heading that is understood, and a few that only the option has.</summary>
    public static Heading? OfTarget(string target)
    {
        const string AtBus = "busDemandMw:";
        var name = Split(target).Name;
        var heading = target.StartsWith(AtBus, StringComparison.OrdinalIgnoreCase)
            ? new Heading(Field.Demand, 0, "") { Bus = target[AtBus.Length..].Trim() }
            : name == "ignore" ? new Heading(Field.Ignored, 0, "")
            : FieldNames.TimeTargets.Contains(name, StringComparer.OrdinalIgnoreCase) ? new Heading(Field.Time, 0, "")
            : Parse(target);

        // The Mw of maxMw is a part of the field's name, and says nothing of the column's unit.
        var unit = heading?.Bus is null ? Split(target).UnitOfMeasure : "";
        return heading is null ? null : heading with { Rank = -1, Target = target, IsLoose = false, UnitOfMeasure = unit };
    }

    /// <summary>The meaning for one column, in the unit of measure of its title unless the user has stated another.</summary>
    public Heading For(string title) =>
        UnitOfMeasure.Length == 0 && Measure.DimensionOf(Field) is { } needed ? this with { UnitOfMeasure = UnitIn(title, needed) } : this;

    public static Heading? Parse(string text)
    {
        if (text.Length > LongestText)
        {
            return null;
        }

        var (name, unit) = Split(WithoutSymbol(text));
        var ordinal = "";
        if (NumberedZone().Match(name) is { Success: true } zone)
        {
            (name, ordinal) = (zone.Result("${before}${after}"), zone.Groups["ordinal"].Value);
        }

        // A unit may follow the name without brackets, as in "PMax MW" and "upMwPerHour".
        for (var length = name.Length; length > 0; length--)
        {
            if (FieldNames.ByName.TryGetValue(name[..length], out var known)
                && (length == name.Length || Measure.Parse(name[length..]) is not null))
            {
                return new Heading(known.Field, known.Rank, unit.Length > 0 ? unit : name[length..], ordinal)
                {
                    IsLoose = FieldNames.Loose.Contains(name[..length]),
                };
            }
        }

        return null;
    }

    /// <summary>How much a row looks like a header. "Name" and "Date" count less, as the details above a table have them too.</summary>
    public static int Score(IEnumerable<Cell> cells) =>
        cells.Take(MostColumns).Select(cell => Of(cell)?.Field).Distinct().Sum(field => field switch
        {
            null or Field.Ignored => 0,
            Field.Id or Field.Time => 1,
            _ => 2,
        });

    /// <summary>The keys of what stands before the first bracket, and of the rest.</summary>
    public static (string Name, string UnitOfMeasure) Split(string text) =>
        text.AsSpan().IndexOfAny('(', '[') is var bracket and >= 0 ? (Key(text[..bracket]), Key(text[bracket..])) : (Key(text), "");

    /// <summary>A text in lower case without spaces and ornaments, with "per" for a slash and $ for any currency's sign.</summary>
    public static string Key(string text)
    {
        var key = new StringBuilder();
        foreach (var character in text.Take(LongestText))
        {
            key.Append(character switch
            {
                '/' => "per",
                '²' => "2",
                '¢' => "cent",
                '%' or ',' or ';' or '|' or '\t' => character.ToString(),
                _ when char.GetUnicodeCategory(character) == UnicodeCategory.CurrencySymbol => "$",
                _ => char.IsLetterOrDigit(character) ? char.ToLowerInvariant(character).ToString() : "",
            });
        }

        return key.ToString();
    }

    /// <summary>The longest run of words that is a fitting unit, or else what looks like another unit, so that it is refused.</summary>
    private static string UnitIn(string title, Dimension needed)
    {
        var words = title[..Math.Min(title.Length, LongestText)].Split([.. " _-,()[]\n"], StringSplitOptions.RemoveEmptyEntries);
        var runs =
            from start in Enumerable.Range(0, words.Length)
            from count in Enumerable.Range(1, words.Length - start).Reverse()
            select Key(string.Concat(words.Skip(start).Take(count)));
        return runs.FirstOrDefault(run => Measure.Parse(run)?.Dimension == needed)
            ?? words.Where(word => word.AsSpan().ContainsAny('/', '%') || Key(word) == "pu").Select(Key).FirstOrDefault()
            ?? Split(title).UnitOfMeasure;
    }

    /// <summary>Where a heading names a term of the cost, as "a (quadratic)" and "Linear cost b" do, its symbol adds nothing.</summary>
    private static string WithoutSymbol(string text) =>
        CostTerm().IsMatch(text) ? CostTerm().Replace(Symbol().Replace(text, ""), "${term}") : text;

    [GeneratedRegex(
        @"[(\[](?<term>quadratic|linear|constant)( term)?[)\]]|(?<term>quadratic|linear|constant|no.?load)", RegexOptions.IgnoreCase)]
    private static partial Regex CostTerm();

    /// <summary>Alone in brackets, or a word of its own before them. The c of "c/kWh" is neither.</summary>
    [GeneratedRegex(@"[(\[]([abcαβγ]|P(\^?2|²)?)[)\]]|^[abcαβγ](?=[\s(\[:])|(?<=^[^(\[]*\s)[abcαβγ](?=\s*([(\[]|$))")]
    private static partial Regex Symbol();

    [GeneratedRegex(@"^(?<before>\D*(zone|poz|pz)\D*|from|to)(?<ordinal>\d+)(?<after>\D*)$")]
    private static partial Regex NumberedZone();
}
