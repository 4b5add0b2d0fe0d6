using System.Net.Http.Headers;
using System.Text;
using System.Text.Unicode;

namespace Dispatch.Formats;

/// <summary>Finds a text file's encoding from its bytes, since editors and spreadsheets seldom declare it.</summary>
internal static class TextDecoder
{
    private const int Windows1252 = 1252;
    private const int SampleBytes = 512;

    /// <returns>The text without a byte-order mark, with every line ended by \n.</returns>
    public static string Decode(ImportFile file)
    {
        var bytes = file.Content.Span;
        var text = Detect(bytes, file.MediaType).GetString(bytes).TrimStart('\uFEFF');
        return text.Contains('\r', StringComparison.Ordinal)
            ? text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n')
            : text;
    }

    private static Encoding Detect(ReadOnlySpan<byte> bytes, string? mediaType) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ when IsMostlyZero(bytes, offset: 1) => Encoding.Unicode,
        _ when IsMostlyZero(bytes, offset: 0) => Encoding.BigEndianUnicode,
        _ when Utf8.IsValid(bytes) => Encoding.UTF8,
        _ => DeclaredCodePage(mediaType) ?? CodePagesEncodingProvider.Instance.GetEncoding(Windows1252) ?? Encoding.Latin1,
    };

    /// <summary>Digits and Latin letters in UTF-16 leave every other byte zero.</summary>
    private static bool IsMostlyZero(ReadOnlySpan<byte> bytes, int offset)
    {
        var pairs = Math.Min(bytes.Length, SampleBytes) / 2;
        var zeros = 0;
        for (var pair = 0; pair < pairs; pair++)
        {
            zeros += bytes[(2 * pair) + offset] == 0 ? 1 : 0;
        }

        return 2 * zeros > pairs;
    }

    private static Encoding? DeclaredCodePage(string? mediaType) =>
        MediaTypeHeaderValue.TryParse(mediaType, out var parsed) && parsed.CharSet is { } name
            ? CodePagesEncodingProvider.Instance.GetEncoding(name.Trim('"'))
            : null;
}
