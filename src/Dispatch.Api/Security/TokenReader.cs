using System.Text.Json;
using Dispatch.Api.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace Dispatch.Api.Security;

/// <summary>Checks a JWT's signature, issuer, audience and lifetime, and reads what it grants.</summary>
internal sealed class TokenReader(JwtSettings settings, IdentityProvider provider)
{
    private readonly JsonWebTokenHandler handler = new();

    /// <returns>The caller, or else why there is none, in words that do not quote the token. Neither where it is no token at all.</returns>
    public async Task<(Caller? Caller, Problem? Refusal)> ReadAsync(string token)
    {
        if (!handler.CanReadToken(token))
        {
            return (null, null);
        }

        var verdict = provider.Known() is { } known ? await ValidateAsync(token, known) : null;

        // The provider may have a new key, even under an old id.
        if (verdict is null or { Exception: SecurityTokenInvalidSignatureException })
        {
            if (await provider.FetchAsync() is { } fetched)
            {
                verdict = await ValidateAsync(token, fetched);
            }
            else if (verdict is null or { Exception: SecurityTokenSignatureKeyNotFoundException })
            {
                return (null, Problem.ProviderUnavailable());
            }
        }

        return verdict is { IsValid: true, SecurityToken: JsonWebToken valid } ? Admit(valid) : (null, Explain(verdict.Exception));
    }

    /// <summary>A name may hold dots of its own, as a client's id or an address does, so every way to split the path is tried.</summary>
    private static IEnumerable<string> Grants(JsonElement claim, string path) => (claim.ValueKind, path) switch
    {
        (JsonValueKind.String, "") => claim.ToString().Split(' '),
        (JsonValueKind.Array, "") => claim.EnumerateArray().SelectMany(item => Grants(item, "")),
        (JsonValueKind.Object, not "") => claim.EnumerateObject()
            .Where(field => $"{path}.".StartsWith($"{field.Name}.", StringComparison.Ordinal))
            .SelectMany(field => Grants(field.Value, path[Math.Min(path.Length, field.Name.Length + 1)..])),
        _ => [],
    };

    private static Problem? Explain(Exception? failure) => failure switch
    {
        SecurityTokenExpiredException => Problem.Unauthorized("The token has expired."),
        SecurityTokenInvalidAudienceException => Problem.Unauthorized("The token is for another audience."),
        SecurityTokenInvalidIssuerException => Problem.Unauthorized("The token is from another issuer."),
        SecurityTokenInvalidSignatureException => Problem.Unauthorized("The token is not signed by the identity provider."),
        _ => null,
    };

    private Task<TokenValidationResult> ValidateAsync(string token, OpenIdConnectConfiguration configuration) =>
        handler.ValidateTokenAsync(token, new TokenValidationParameters
        {
            ValidAudience = settings.Audience,
            ValidIssuer = configuration.Issuer,
            IssuerSigningKeys = configuration.SigningKeys,
            ClockSkew = TimeSpan.FromMinutes(1),
        });

    private (Caller?, Problem?) Admit(JsonWebToken token)
    {
        if (token.Claims.Where(claim => claim.Type == settings.TenantClaim).ToList() is not [var tenant] || !Caller.IsTenant(tenant.Value))
        {
            return (null, Problem.Unauthorized($"The token must name one tenant in the claim '{settings.TenantClaim}'."));
        }

        var payload = JsonElement.Parse(Base64UrlEncoder.DecodeBytes(token.EncodedPayload));
        string[] grants = [.. Grants(payload, "scope"), .. Grants(payload, "scp"), .. Grants(payload, settings.RolesClaim)];
        if (grants.Contains(settings.WriteScope))
        {
            return (new Caller(tenant.Value, KeyAccess.Write), null);
        }

        return string.IsNullOrEmpty(settings.ReadScope) || grants.Contains(settings.ReadScope)
            ? (new Caller(tenant.Value, KeyAccess.Read), null)
            : (null, Problem.Forbidden("insufficientScope", $"The token needs the scope or role '{settings.ReadScope}' to read."));
    }
}
