using System.Security.Cryptography;
using System.Text;

namespace Dispatch.Api.Webhooks;

/// <summary>The symmetric signature of the Standard Webhooks specification.</summary>
internal static class WebhookSignature
{
    private const string SecretPrefix = "whsec_";
    private const int MinKeyBytes = 24;
    private const int MaxKeyBytes = 64;

    /// <returns>Null where the secret is not in the specification's form.</returns>
    public static byte[]? KeyOf(string secret)
    {
        var key = new byte[MaxKeyBytes];
        return secret.StartsWith(SecretPrefix, StringComparison.Ordinal)
            && Convert.TryFromBase64String(secret[SecretPrefix.Length..], key, out var length) && length >= MinKeyBytes
            ? key[..length]
            : null;
    }

    public static string Sign(string secret, string messageId, long unixSeconds, string payload)
    {
        var key = KeyOf(secret) ?? throw new ArgumentException("The secret is malformed.", nameof(secret));
        return $"v1,{Convert.ToBase64String(HMACSHA256.HashData(key, Encoding.UTF8.GetBytes($"{messageId}.{unixSeconds}.{payload}")))}";
    }
}
