using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Dispatch.Formats.Tables.Columns;

/// <summary>A number as people and spreadsheets write it, read with each decimal mark. "1,250" has two readings, and "12,5" one.</summary>
internal readonly partial record struct NumberText(double? WithPoint, double? WithComma)
{
    private const int LongestText = 60;

    public bool IsAmbiguous => WithPoint is not null && WithComma is not null && WithPoint != WithComma;

    /// <summary>The decimal mark that this number proves.</summary>
    public DecimalMark? Evidence => (WithPoint, WithComma) switch
    {
        (not null, null) => DecimalMark.Point,
        (null, not null) => DecimalMark.Comma,
        _ => null,
    };

    public static bool IsNumber(string text) => Parse(text) is not (null, null);

    public static NumberText Parse(string text)
    {
        var plain = text.Length <= LongestText ? Plain(text) : "";
        return new(Read(plain.Replace(',', '\'')), Read(plain.Replace('.', '\'').Replace(',', '.')));
    }

    private static double? Read(string text) =>
        Shape().IsMatch(text)
        && double.TryParse(text.Replace("'", "", StringComparison.Ordinal), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && double.IsFinite(value)
            ? value
            : null;

    /// <summary>With ASCII digits and signs, ' between thousands, no currency, and a minus for an accountant's brackets.</summary>
    private static string Plain(string text)
    {
        var plain = new StringBuilder();
        foreach (var character in text)
        {
            plain.Append(character switch
            {
                '−' or '–' => '-',
                >= '！' and <= '～' => (char)(character - '！' + '!'),
                '’' => '\'',
                '¢' => character,
                _ when char.IsWhiteSpace(character) || char.GetUnicodeCategory(character) == UnicodeCategory.CurrencySymbol => ' ',
                _ => character,
            });
        }

        var bare = plain.ToString().Trim();
        var signed = bare switch
        {
            ['(', .. var inner, ')'] => $"-{inner.Trim()}",
            ['-', .. var size] => $"-{size.Trim()}",
            _ => bare,
        };
        return signed.Replace(' ', '\'');
    }

    /// <summary>Thousands come in threes, or as in India in twos before the last three.</summary>
    [GeneratedRegex(@"^[+-]?([0-9]*|[1-9][0-9]{0,2}('[0-9]{3})+|[1-9][0-9]?('[0-9]{2})+'[0-9]{3})(\.[0-9]*)?([eE][+-]?[0-9]+)?$")]
    private static partial Regex Shape();
}
