using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace Dispatch.Api.Security;

/// <summary>Checks a JWT's signature, issuer, audience and lifetime. The provider's keys are fetched, cached and refreshed.</summary>
internal sealed class TokenReader(JwtSettings settings)
{
    private readonly JsonWebTokenHandler handler = new();

    private readonly TokenValidationParameters rules = new()
    {
        ValidAudience = settings.Audience,
        ClockSkew = TimeSpan.FromMinutes(1),
        ConfigurationManager = new ConfigurationManager<OpenIdConnectConfiguration>(
            $"{settings.Authority.TrimEnd('/')}/.well-known/openid-configuration",
            new OpenIdConnectConfigurationRetriever(),
            new HttpDocumentRetriever(new HttpClient { Timeout = TimeSpan.FromSeconds(15) })
            {
                RequireHttps = !new Uri(settings.Authority).IsLoopback,
            }),
    };

    /// <returns>The caller, or else why there is none, in words that do not quote the token.</returns>
    public async Task<(Caller? Caller, string? Flaw)> ReadAsync(string token)
    {
        if (!handler.CanReadToken(token))
        {
            return (null, null);
        }

        var checkedToken = await handler.ValidateTokenAsync(token, rules);
        if (!checkedToken.IsValid)
        {
            return (null, Explain(checkedToken.Exception));
        }

        var claims = checkedToken.ClaimsIdentity;
        var grants = claims.FindAll(claim => claim.Type is "scope" or "scp" or "roles").SelectMany(claim => claim.Value.Split(' '));
        return claims.FindAll(settings.TenantClaim).ToList() is [var tenant] && Caller.IsTenant(tenant.Value)
            ? (new Caller(tenant.Value, grants.Contains(settings.WriteScope) ? KeyAccess.Write : KeyAccess.Read), null)
            : (null, $"The token must name one tenant in the claim '{settings.TenantClaim}'.");
    }

    private static string? Explain(Exception failure) => failure switch
    {
        SecurityTokenExpiredException => "The token has expired.",
        SecurityTokenInvalidAudienceException => "The token is for another audience.",
        SecurityTokenInvalidIssuerException => "The token is from another issuer.",
        SecurityTokenInvalidSignatureException => "The token is not signed by the identity provider, or the provider is out of reach.",
        _ => null,
    };
}
