using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Dispatch.Formats.Json;

namespace Dispatch.Api.Jobs;

/// <param name="Fingerprint">A hash of the request's JSON value. Spacing, field order and the form of numbers do not change it.</param>
internal sealed record IdempotencyKey(string Key, string Fingerprint)
{
    public const string Header = "Idempotency-Key";
    public const int MaxLength = 255;

    public static bool IsWellFormed(string key) => key.Length is > 0 and <= MaxLength && !key.AsSpan().ContainsAnyExceptInRange(' ', '~');

    public static IdempotencyKey For(string key, ReadOnlyMemory<byte> body)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var document = JsonText.Parse(body).Value;
        try
        {
            Append(hash, document?.RootElement ?? default);
        }
        catch (InvalidOperationException)
        {
            // A string holds half of a surrogate pair. The request's reader refuses that, so the hash is never stored.
        }

        return new(key, Convert.ToHexStringLower(hash.GetHashAndReset()));
    }

    /// <summary>Each value starts with its kind, and its length if that varies, so different values give different bytes.</summary>
    private static void Append(IncrementalHash hash, JsonElement value)
    {
        hash.AppendData([(byte)value.ValueKind]);
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                Append(hash, value.GetPropertyCount());
                foreach (var property in value.EnumerateObject().OrderBy(property => property.Name, StringComparer.Ordinal))
                {
                    Append(hash, property.Name);
                    Append(hash, property.Value);
                }

                break;
            case JsonValueKind.Array:
                Append(hash, value.GetArrayLength());
                foreach (var item in value.EnumerateArray())
                {
                    Append(hash, item);
                }

                break;
            case JsonValueKind.String:
                Append(hash, value.ToString());
                break;
            case JsonValueKind.Number:
                Append(hash, value.TryGetDouble(out var number) ? number + 0.0 : double.NaN);
                break;
        }
    }

    private static void Append(IncrementalHash hash, string text)
    {
        Append(hash, text.Length);
        hash.AppendData(Encoding.UTF8.GetBytes(text));
    }

    private static void Append(IncrementalHash hash, double number) => hash.AppendData(MemoryMarshal.AsBytes([number]));
}
