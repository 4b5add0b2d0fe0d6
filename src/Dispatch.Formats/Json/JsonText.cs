using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Dispatch.Core.Model;
using Dispatch.Core.Validation;

namespace Dispatch.Formats.Json;

/// <summary>From the bytes that a user sent to a JSON document, or to the place where they stop being one.</summary>
public static partial class JsonText
{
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
            return Unreadable("", $"Line {utf8.Span[..validBytes].Count((byte)'\n') + 1} is not UTF-8 text. Save the file as UTF-8.");
        }

        if (utf8.Span.Trim(" \t\r\n"u8).IsEmpty)
        {
            return Unreadable("", "The body is empty. Send a JSON object.");
        }

        try
        {
            return new(JsonDocument.Parse(utf8, DocumentOptions));
        }
        catch (JsonException)
        {
            return ParseWithQuotedNonNumbers(utf8);
        }
    }

    /// <summary>Python and others write NaN and Infinity bare. In quotes they can be refused by place, with all other faults.</summary>
    private static Parsed<JsonDocument> ParseWithQuotedNonNumbers(ReadOnlyMemory<byte> utf8)
    {
        var quoted = Encoding.UTF8.GetBytes(
            StringOrNonNumber().Replace(
                Encoding.UTF8.GetString(utf8.Span), match => match.Value[0] == '"' ? match.Value : $"\"{match.Value}\""));
        try
        {
            return new(JsonDocument.Parse(quoted, DocumentOptions));
        }
        catch (JsonException broken)
        {
            var reason = broken.Message.Split(" LineNumber:")[0].Replace(" Change the reader options.", "", StringComparison.Ordinal);
            return Unreadable(PointerToBreak(quoted),
                $"The JSON breaks at line {broken.LineNumber + 1}, column {broken.BytePositionInLine + 1}: "
                + reason[..Math.Min(reason.Length, 200)]);
        }
    }

    private static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> bytes) => bytes.Span switch
    {
        [0xEF, 0xBB, 0xBF, ..] => bytes[3..],
        [0xFF, 0xFE, .. var text] => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(text)),
        [0xFE, 0xFF, .. var text] => Encoding.UTF8.GetBytes(Encoding.BigEndianUnicode.GetString(text)),
        [not 0, 0, ..] and var text => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(text)),
        _ => bytes,
    };

    /// <summary>The last value that was begun before the text broke.</summary>
    private static string PointerToBreak(ReadOnlySpan<byte> utf8)
    {
        var reader = new Utf8JsonReader(utf8, new JsonReaderOptions { MaxDepth = Limits.JsonDepth });
        List<(string? Key, int Index)> path = [];
        try
        {
            while (reader.Read())
            {
                if (reader.TokenType is JsonTokenType.EndObject or JsonTokenType.EndArray)
                {
                    path.RemoveAt(path.Count - 1);
                }
                else if (path.Count > 0)
                {
                    path[^1] = reader.TokenType == JsonTokenType.PropertyName
                        ? (Encoding.UTF8.GetString(reader.ValueSpan), 0)
                        : (path[^1].Key, path[^1].Index + 1);
                }

                if (reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray)
                {
                    path.Add((null, -1));
                }
            }
        }
        catch (JsonException)
        {
            // This is the break that was sought.
        }

        return path.TakeWhile(step => step.Index >= 0).Aggregate("", (parent, step) => Pointers.Child(parent, step.Key ?? $"{step.Index}"));
    }

    private static Parsed<JsonDocument> Unreadable(string place, string detail) => new([new Fault(place, detail)], FaultKind.Unreadable);

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.?)*"?|(?<=[:,\[]\s?|\s)(?:NaN|-?Infinity)\b
        """)]
    private static partial Regex StringOrNonNumber();
}
