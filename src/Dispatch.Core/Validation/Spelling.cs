using Dispatch.Core.Model;

namespace Dispatch.Core.Validation;

/// <summary>Helps a message point from a name that is unknown to the one that was probably meant.</summary>
public static class Spelling
{
    private const int QuotedLength = 60;

    /// <summary>Enough for any set of field names, and few enough that a refusal stays quick among 100,000 ids.</summary>
    private const int MostCandidates = 2_000;

    /// <summary>The user's text in quotes, cut short where it is long.</summary>
    public static string Quote(string text) =>
        text.Length <= QuotedLength ? $"'{text}'" : $"'{string.Concat(text.EnumerateRunes().Take(QuotedLength))}…'";

    /// <summary>" Did you mean 'x'?", or nothing where no known name is close.</summary>
    public static string Hint(string unknown, IEnumerable<string> known) =>
        Nearest(unknown, known) is { } nearest ? $" Did you mean {Quote(nearest)}?" : "";

    /// <summary>The closest name by edit distance, regardless of case. A name that begins or ends with the other counts as close.</summary>
    public static string? Nearest(string unknown, IEnumerable<string> known)
    {
        if (unknown.Length is 0 or > Limits.NameLength)
        {
            return null;
        }

        var wanted = unknown.ToUpperInvariant();
        return known.Take(MostCandidates)
            .Where(name => name.Length <= QuotedLength)
            .Select(name => (Name: name, Distance: Distance(wanted, name.ToUpperInvariant())))
            .Where(candidate => candidate.Distance <= Math.Max(2, wanted.Length / 2))
            .OrderBy(candidate => candidate.Distance)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();
    }

    private static int Distance(string a, string b)
    {
        var (shorter, longer) = a.Length < b.Length ? (a, b) : (b, a);
        var isPart = shorter.Length >= 2
            && (longer.StartsWith(shorter, StringComparison.Ordinal) || longer.EndsWith(shorter, StringComparison.Ordinal));
        var edits = Fastenshtein.Levenshtein.Distance(a, b);
        return isPart ? Math.Min(edits, 2) : edits;
    }
}
