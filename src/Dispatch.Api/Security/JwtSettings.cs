namespace Dispatch.Api.Security;

internal sealed record JwtSettings
{
    /// <summary>The identity provider, whose OpenID configuration names the issuer and the signing keys.</summary>
    public string Authority { get; init; } = "";

    public string Audience { get; init; } = "";

    public string TenantClaim { get; init; } = "tenant";

    /// <summary>The claim that holds roles. Dots lead into a nested one, as in realm_access.roles.</summary>
    public string RolesClaim { get; init; } = "roles";

    /// <summary>The scope or role that a token needs to read, unless it may write. Where there is none, every token may read.</summary>
    public string? ReadScope { get; init; }

    /// <summary>The scope or role without which a token is read-only.</summary>
    public string WriteScope { get; init; } = "dispatch.write";
}
