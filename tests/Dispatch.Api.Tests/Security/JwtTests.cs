using System.Security.Cryptography;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;
using Microsoft.AspNetCore.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Dispatch.Api.Tests.Security;

public sealed class JwtTests : IAsyncLifetime
{
    private readonly RsaSecurityKey signingKey = NewKey();
    private LoopbackServer provider = null!;
    private TestService service = null!;

    private string Issuer => provider.Address.ToString();

    public async ValueTask InitializeAsync()
    {
        provider = await LoopbackServer.StartAsync(AnswerAsProviderAsync);
        service = await TestService.StartAsync($"Dispatch:Jwt:Authority={Issuer}", "Dispatch:Jwt:Audience=dispatch");
    }

    public async ValueTask DisposeAsync()
    {
        await service.DisposeAsync();
        await provider.DisposeAsync();
    }

    [Fact]
    public async Task A_token_names_its_tenant_and_its_scope_lets_it_write()
    {
        using var writer = new ServiceClient(service.Address, Token(token => token.Claims["scope"] = "openid dispatch.write"));
        using var byRole = new ServiceClient(service.Address, Token(token => token.Claims["roles"] = new[] { "x", "dispatch.write" }));
        using var reader = new ServiceClient(service.Address, Token(token => token.Claims["scope"] = "dispatch.writer"));
        using var rival = new ServiceClient(service.Address, Token(token => token.Claims["tenant"] = "south"));

        var job = await writer.SubmitAsync();

        (await reader.GetAsync(job)).Expect(200);
        (await reader.PostAsync($"{job}/cancel")).Expect(403, "readOnly");
        (await byRole.PostAsync($"{job}/cancel")).Expect(200);
        (await rival.GetAsync(job)).Expect(404, "notFound");
    }

    [Fact]
    public async Task A_token_with_any_flaw_is_refused()
    {
        Dictionary<string, string> flawed = new()
        {
            ["expired"] = Token(token => (token.NotBefore, token.Expires) = (DateTime.UtcNow.AddHours(-2), DateTime.UtcNow.AddHours(-1))),
            ["for another service"] = Token(token => token.Audience = "billing"),
            ["from another issuer"] = Token(token => token.Issuer = "https://other.example.com/"),
            ["signed with another key"] = Token(token => token.SigningCredentials = new(NewKey(), SecurityAlgorithms.RsaSha256)),
            ["unsigned"] = Token(token => token.SigningCredentials = null),
            ["without a tenant"] = Token(token => token.Claims.Clear()),
            ["with two tenants"] = Token(token => token.Claims["tenant"] = new[] { "north", "south" }),
            ["no token at all"] = "a.b.c",
        };

        foreach (var (flaw, token) in flawed)
        {
            Assert.Equal((flaw, 401), (flaw, (await service.Client.GetAsync("/v1/jobs", ("Authorization", $"Bearer {token}"))).Status));
        }
    }

    private static RsaSecurityKey NewKey() => new(RSA.Create(2048)) { KeyId = "first" };

    private string Token(Action<SecurityTokenDescriptor> change)
    {
        var token = new SecurityTokenDescriptor
        {
            Issuer = Issuer,
            Audience = "dispatch",
            Claims = new Dictionary<string, object> { ["tenant"] = "north" },
            SigningCredentials = new(signingKey, SecurityAlgorithms.RsaSha256),
        };
        change(token);
        return new JsonWebTokenHandler().CreateToken(token);
    }

    private Task AnswerAsProviderAsync(HttpContext context)
    {
        var key = JsonWebKeyConverter.ConvertFromRSASecurityKey(signingKey);
        return context.Response.WriteAsJsonAsync<object>(context.Request.Path == "/keys"
            ? new { keys = new[] { new { kty = key.Kty, kid = key.Kid, n = key.N, e = key.E } } }
            : new { issuer = Issuer, jwks_uri = $"{Issuer}keys" });
    }
}
