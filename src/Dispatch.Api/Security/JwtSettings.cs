namespace Dispatch.Api.Security;

internal sealed record JwtSettings
{
    /// <summary>The identity provider, whose OpenID configuration names the issuer and the signing keys.</summary>
    public string Authority { get; init; } = "";

    public string Audience { get; init; } = "";

    public string TenantClaim { get; init; } = "tenant";

    /// <summary>The scope or role without which a token is read-only.</summary>
    public string WriteScope { get; init; } = "dispatch.write";
}
