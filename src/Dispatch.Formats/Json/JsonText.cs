using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Dispatch.Core.Model;

namespace Dispatch.Formats.Json;

/// <summary>From the bytes that a user sent to a JSON document, or to the place where they stop being one.</summary>
public static partial class JsonText
{
    /// <summary>Keeps a refusal quick. Further on, the first bare NaN is reported as a break in the text.</summary>
    private const int MostMatches = 1_000_000;

    private static readonly JsonDocumentOptions DocumentOptions = new() { MaxDepth = Limits.JsonDepth };

    /// <summary>Takes UTF-8 with or without a byte-order mark, and UTF-16 as Windows writes it. The caller disposes the document.</summary>
    public static Parsed<JsonDocument> Parse(ReadOnlyMemory<byte> bytes)
    {
        if (bytes.Length > Limits.BodyBytes)
        {
            return new([new Fault("", $"The JSON has {bytes.Length} bytes, and the limit is {Limits.BodyBytes}.")], FaultKind.TooLarge);
        }

        var utf8 = ToUtf8(bytes);
        if (!Utf8.IsValid(utf8.Span))
        {
            Utf8.ToUtf16(utf8.Span, new char[utf8.Length], out var validBytes, out _, replaceInvalidSequences: false);
            return Unreadable($"Line {utf8.Span[..validBytes].Count((byte)'\n') + 1} is not UTF-8 text. Save the file as UTF-8.");
        }

        if (utf8.Span.Trim(" \t\r\n"u8).IsEmpty)
        {
            return Unreadable("The body is empty. Send a JSON object.");
        }

        var found = JsonScan.FirstFault(utf8.Span);
        if (found?.Kind == FaultKind.Unreadable && (utf8.Span.IndexOf("NaN"u8) >= 0 || utf8.Span.IndexOf("Infinity"u8) >= 0))
        {
            utf8 = QuoteNonNumbers(utf8.Span);
            found = JsonScan.FirstFault(utf8.Span);
        }

        return found is var (fault, kind) ? new([fault], kind) : new(JsonDocument.Parse(utf8, DocumentOptions));
    }

    /// <summary>Python and others write NaN and Infinity bare. In quotes they can be refused by place, with all other faults.</summary>
    private static byte[] QuoteNonNumbers(ReadOnlySpan<byte> utf8) => Encoding.UTF8.GetBytes(StringOrNonNumber().Replace(
        Encoding.UTF8.GetString(utf8), match => match.ValueSpan[0] == '"' ? match.Value : $"\"{match.Value}\"", MostMatches));

    private static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> bytes) => bytes.Span switch
    {
        [0xEF, 0xBB, 0xBF, ..] => bytes[3..],
        [0xFF, 0xFE, .. var text] => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(text)),
        [0xFE, 0xFF, .. var text] => Encoding.UTF8.GetBytes(Encoding.BigEndianUnicode.GetString(text)),
        [not 0, 0, ..] and var text => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(text)),
        _ => bytes,
    };

    private static Parsed<JsonDocument> Unreadable(string detail) => new([new Fault("", detail)], FaultKind.Unreadable);

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.?)*"?|(?<=[:,\[]\s?|\s)(?:NaN|-?Infinity)\b
        """)]
    private static partial Regex StringOrNonNumber();
}
