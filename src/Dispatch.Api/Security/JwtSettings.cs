using System.Security.Claims;

namespace Dispatch.Api.Security;

internal sealed record JwtSettings
{
    /// <summary>The identity provider, whose OpenID configuration names the issuer and the signing keys.</summary>
    public string Authority { get; init; } = "";

    public string Audience { get; init; } = "";

    public string TenantClaim { get; init; } = "tenant";

    /// <summary>The scope or role without which a token is read-only.</summary>
    public string WriteScope { get; init; } = "dispatch.write";

    /// <returns>Null unless the token names exactly one tenant.</returns>
    public Caller? CallerOf(ClaimsPrincipal token)
    {
        var grants = token.FindAll(claim => claim.Type is "scope" or "scp" or "roles").SelectMany(claim => claim.Value.Split(' '));
        return token.FindAll(TenantClaim).ToList() is [var tenant] && Caller.IsTenant(tenant.Value)
            ? new Caller(tenant.Value, grants.Contains(WriteScope) ? KeyAccess.Write : KeyAccess.Read)
            : null;
    }
}
