using System.Globalization;
using System.Text.RegularExpressions;

namespace Dispatch.Formats.Tables.Times;

/// <summary>A date's three numbers as they are written. In 01/02/2027, only the other rows or the user can tell day from month.</summary>
/// <param name="Order">Null where the text leaves it open.</param>
internal readonly partial record struct DateText(int First, int Second, int Third, DateOrder? Order)
{
    /// <summary>A year of two digits below this lies in the 2000s, as in POSIX.</summary>
    private const int PivotYear = 69;

    /// <summary>How the months' names begin in English, German, French, Spanish, Italian, Portuguese and Dutch.</summary>
    private static readonly string[][] Months =
    [
        ["jan", "jän", "ene", "gen"], ["feb", "fév", "fev"], ["mar", "mär", "mrz", "maa", "mrt"], ["apr", "avr", "abr"],
        ["may", "mai", "mag", "mei"], ["jun", "juin", "giu"], ["jul", "juil", "lug"], ["aug", "aoû", "aou", "ago"],
        ["sep", "set"], ["oct", "okt", "ott", "out"], ["nov"], ["dec", "dez", "déc", "dic"],
    ];

    /// <summary>The first date in a text, and the text on either side of it.</summary>
    public static (DateText Date, string Before, string After)? Find(string text)
    {
        if (Pattern().Match(text) is not { Success: true } match)
        {
            return null;
        }

        var groups = match.Groups;
        var date = groups["month"].Success ? Named(groups)
            : new DateText(Number(groups["a"]), Number(groups["b"]), Number(groups["c"]), OrderOf(groups));
        return date is { } found ? (found, text[..match.Index], text[(match.Index + match.Length)..]) : null;
    }

    public static DateText Of(DateTime time) => new(time.Year, time.Month, time.Day, DateOrder.Ymd);

    /// <param name="assumed">Used where the text leaves the order open.</param>
    /// <returns>Days since 1 January of the year 1; null where the calendar has no such day.</returns>
    public int? DayNumber(DateOrder assumed)
    {
        var (year, month, day) = (Order ?? assumed) switch
        {
            DateOrder.Dmy => (Third, Second, First),
            DateOrder.Mdy => (Third, First, Second),
            _ => (First, Second, Third),
        };
        year += year < PivotYear ? 2000 : year < 100 ? 1900 : 0;
        return year is >= 1800 and <= 9000 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day).DayNumber
            : null;
    }

    /// <summary>No country puts the month first and writes points.</summary>
    private static DateOrder? OrderOf(GroupCollection groups) =>
        groups["a"].Length == 4 ? DateOrder.Ymd : groups["mark"].Value == "." ? DateOrder.Dmy : null;

    private static DateText? Named(GroupCollection groups)
    {
        var name = groups["month"].Value.ToLowerInvariant();
        var month = 1 + Array.FindIndex(Months, starts => starts.Any(start => name.StartsWith(start, StringComparison.Ordinal)));
        return month > 0 ? new DateText(Number(groups["year"]), month, Number(groups["day"]), DateOrder.Ymd) : null;
    }

    private static int Number(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(
        """
        (?<![0-9]) (
            (?<a>[0-9]{4}) \ ?[-/.年]\ ? (?<b>[0-9]{1,2}) [-/.月]\ ? (?<c>[0-9]{1,2}) (?![0-9]) [日.]?
          | (?<a>[0-9]{1,2}) (?<mark>[-/.])\ ? (?<b>[0-9]{1,2}) \k<mark> (\ ?(?<c>[0-9]{4})|(?<c>[0-9]{2})) (?![0-9])
          | ^ (?<a>(19|20)[0-9]{2}) (?<b>0[1-9]|1[0-2]) (?<c>[0-3][0-9]) (?=$|[T\ _-]|([0-9]{2}){1,3}Z?$)
          | (?<year>[0-9]{4}) [-/\ ] (?<month>\p{L}{3,10}) [-/\ ] (?<day>[0-9]{1,2}) (?![0-9])
          | (?<day>[0-9]{1,2}) (st|nd|rd|th|\.)? [-/\ ]? (de\ )? (?<month>\p{L}{3,10}) \.?,? [-/\ ]? (de\ )?
            (?<year>[0-9]{4}|[0-9]{2}(?!:)) (?![0-9])
          | \b (?<month>\p{L}{3,10}) \.?[-\ ] (?<day>[0-9]{1,2}) (st|nd|rd|th)? ,?[-\ ] (?<year>[0-9]{4}) (?![0-9]))
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Pattern();
}
