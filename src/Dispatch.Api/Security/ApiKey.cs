using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Dispatch.Api.Security;

/// <summary>A key for a client. The service is given only its hash; with 256 random bits, a fast hash is safe.</summary>
internal sealed class ApiKey(string secret)
{
    /// <summary>What the client sends.</summary>
    public string Secret => secret;

    public string Hash => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    public static ApiKey Create() => new($"dsk_{Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32))}");

    public static bool IsHash(string text) => text.Length == 2 * SHA256.HashSizeInBytes && text.All(char.IsAsciiHexDigit);

    /// <summary>The environment variables, as NAME=value, that make the service accept this key.</summary>
    public IReadOnlyList<string> Settings(string name, string tenant, KeyAccess access) =>
    [
        $"Dispatch__ApiKeys__{name}__Hash={Hash}",
        $"Dispatch__ApiKeys__{name}__Tenant={tenant}",
        $"Dispatch__ApiKeys__{name}__Access={access}",
    ];
}

internal enum KeyAccess
{
    Read,

    /// <summary>Reads and writes.</summary>
    Write,
}

internal sealed record ApiKeySettings
{
    public string Hash { get; init; } = "";

    public string Tenant { get; init; } = Caller.DefaultTenant;

    public KeyAccess Access { get; init; } = KeyAccess.Read;
}
