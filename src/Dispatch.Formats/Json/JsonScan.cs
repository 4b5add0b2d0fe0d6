using System.Text;
using System.Text.Json;
using Dispatch.Core.Model;
using Dispatch.Core.Validation;

namespace Dispatch.Formats.Json;

/// <summary>One pass over JSON text that builds nothing. It finds where the text breaks, or grows past what any request needs.</summary>
internal static class JsonScan
{
    /// <summary>In one array or object. Nothing is more numerous than a grid's lines.</summary>
    private const int MaxItems = Limits.Lines;

    /// <summary>In all. A body of the largest size has fewer, unless nearly all are single digits.</summary>
    private const int MaxValues = 12_000_000;

    /// <summary>In one name, text or number. Every fault under a name repeats it, so a vast one would make a vaster refusal.</summary>
    private const int MaxTokenBytes = 8_192;

    private const int MaxReasonLength = 200;

    /// <returns>Null where the text is sound.</returns>
    public static (Fault Fault, FaultKind Kind)? FirstFault(ReadOnlySpan<byte> utf8)
    {
        var reader = new Utf8JsonReader(utf8, new JsonReaderOptions { MaxDepth = Limits.JsonDepth });
        Span<Step> path = stackalloc Step[Limits.JsonDepth + 1];
        var (depth, valueCount) = (0, 0);
        try
        {
            while (reader.Read())
            {
                var token = reader.TokenType;
                if (token is JsonTokenType.EndObject or JsonTokenType.EndArray)
                {
                    depth--;
                    continue;
                }

                if (depth > 0 && (token == JsonTokenType.PropertyName || !path[depth - 1].InObject))
                {
                    var start = (int)reader.TokenStartIndex + 1;
                    path[depth - 1] = path[depth - 1].Next(start..(start + reader.ValueSpan.Length));
                    if (path[depth - 1].Count > MaxItems)
                    {
                        return TooLarge(utf8, path[..(depth - 1)], $"This has more than {MaxItems} items, which no field takes.");
                    }
                }

                if (reader.ValueSpan.Length > MaxTokenBytes)
                {
                    var (place, noun) = token == JsonTokenType.PropertyName ? (depth - 1, "A name in this object") : (depth, "This value");
                    return TooLarge(utf8, path[..place], $"{noun} has {reader.ValueSpan.Length} bytes, and the limit is {MaxTokenBytes}.");
                }

                if (token != JsonTokenType.PropertyName && ++valueCount > MaxValues)
                {
                    return TooLarge(utf8, [], $"The JSON holds more than {MaxValues} values.");
                }

                if (token is JsonTokenType.StartObject or JsonTokenType.StartArray)
                {
                    path[depth++] = new Step(InObject: token == JsonTokenType.StartObject);
                }
            }

            return null;
        }
        catch (JsonException broken)
        {
            var reason = broken.Message.Split(" LineNumber:")[0].Replace(" Change the reader options.", "", StringComparison.Ordinal);
            var detail = $"The JSON breaks at line {broken.LineNumber + 1}, column {broken.BytePositionInLine + 1}: "
                + reason[..Math.Min(reason.Length, MaxReasonLength)];
            return (new Fault(PointerOf(utf8, path[..depth]), detail), FaultKind.Unreadable);
        }
    }

    private static (Fault, FaultKind) TooLarge(ReadOnlySpan<byte> utf8, ReadOnlySpan<Step> path, string detail) =>
        (new Fault(PointerOf(utf8, path), detail), FaultKind.TooLarge);

    /// <summary>The last value that was begun.</summary>
    private static string PointerOf(ReadOnlySpan<byte> utf8, ReadOnlySpan<Step> path)
    {
        var pointer = "";
        for (var level = 0; level < path.Length && path[level] is { Count: > 0 } step; level++)
        {
            pointer = Pointers.Child(pointer, step.InObject ? Encoding.UTF8.GetString(utf8[step.Name]) : $"{step.Count - 1}");
        }

        return pointer;
    }

    /// <summary>An open array or object.</summary>
    /// <param name="Count">Its items so far.</param>
    /// <param name="Name">In an object, where the last item's name lies in the text.</param>
    private readonly record struct Step(bool InObject, int Count = 0, Range Name = default)
    {
        public Step Next(Range name) => new(InObject, Count + 1, name);
    }
}
