using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;
using Microsoft.AspNetCore.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Dispatch.Api.Tests.Security;

public sealed class JwtTests : IAsyncLifetime
{
    private volatile RsaSecurityKey signingKey = NewKey();
    private volatile bool isProviderDown;
    private int keyFetches;
    private LoopbackServer provider = null!;
    private TestService service = null!;

    private string Issuer => provider.Address.ToString();

    private string[] Settings => [$"Dispatch:Jwt:Authority={Issuer}", "Dispatch:Jwt:Audience=dispatch"];

    public async ValueTask InitializeAsync()
    {
        provider = await LoopbackServer.StartAsync(AnswerAsProviderAsync);
        service = await TestService.StartAsync(Settings);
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

    [Theory]
    [InlineData("roles", """{"roles": ["ROLE"]}""")]
    [InlineData("permissions", """{"permissions": ["x", "ROLE"]}""")]
    [InlineData("realm_access.roles", """{"realm_access": {"roles": ["offline_access", "ROLE"]}}""")]
    [InlineData(
        "resource_access.ems.api.roles",
        """{"resource_access": {"ems": {"roles": ["dispatch.write"]}, "ems.api": {"roles": ["ROLE"]}}}""")]
    [InlineData("https://example.com/roles", """{"https://example.com/roles": "ROLE", "roles": ["dispatch.write"]}""")]
    [InlineData("permissions", """{"scope": "openid ROLE"}""")]
    public async Task With_a_read_scope_a_token_needs_a_role_from_the_named_claim(string rolesClaim, string claims)
    {
        await using var strict = await TestService.StartAsync(
            [.. Settings, "Dispatch:Jwt:ReadScope=dispatch.read", $"Dispatch:Jwt:RolesClaim={rolesClaim}"]);
        using ServiceClient stranger = ClientWith("other"), reader = ClientWith("dispatch.read"), writer = ClientWith("dispatch.write");

        var job = await writer.SubmitAsync();

        (await writer.GetAsync(job)).Expect(200);
        (await reader.GetAsync(job)).Expect(200);
        (await reader.PostAsync($"{job}/cancel")).Expect(403, "readOnly");
        (await stranger.GetAsync(job)).Expect(403, "insufficientScope");

        ServiceClient ClientWith(string role) => new(strict.Address, Token(token => JsonElement.Parse(claims.Replace("ROLE", role))
            .EnumerateObject().ToList().ForEach(claim => token.Claims[claim.Name] = claim.Value)));
    }

    [Fact]
    public async Task A_start_without_a_read_scope_warns_of_it()
    {
        using var store = await TestStore.CreateAsync(StoreKind.Sqlite);

        await using var open = await ServiceProcess.StartAsync([store.Setting, .. Settings]);

        Assert.Contains("Warning", Assert.Single(open.Lines, line => line.Contains("Dispatch:Jwt:ReadScope")), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_provider_that_is_down_gives_503_only_for_tokens_whose_key_is_not_known()
    {
        var token = Token(_ => { });
        isProviderDown = true;
        Assert.Contains("Retry-After", (await ListAsync(token)).Expect(503, "identityProviderUnavailable").Headers);

        isProviderDown = false;
        (await ListAsync(token)).Expect(200);

        isProviderDown = true;
        (await ListAsync(Token(other => other.SigningCredentials = new(NewKey("second"), SecurityAlgorithms.RsaSha256)))).Expect(503);
        (await ListAsync(Token(other => other.Audience = "billing"))).Expect(401);
        (await ListAsync(token)).Expect(200);
    }

    [Fact]
    public async Task A_new_key_works_at_its_first_use_and_made_up_ones_do_not_flood_the_provider()
    {
        var old = Token(_ => { });
        (await ListAsync(old)).Expect(200);
        foreach (var id in (string[])["second", "second"])
        {
            signingKey = NewKey(id);
            (await ListAsync(Token(_ => { }))).Expect(200);
        }

        var fetchesBefore = keyFetches;
        var elapsed = Stopwatch.StartNew();
        var withdrawn = await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => ListAsync(old)));

        Assert.All(withdrawn, reply => reply.Expect(401, "unauthorized"));
        Assert.InRange(keyFetches - fetchesBefore, 1, 1 + elapsed.Elapsed.TotalSeconds);
    }

    private static RsaSecurityKey NewKey(string id = "first") => new(RSA.Create(2048)) { KeyId = id };

    private Task<Reply> ListAsync(string token) => service.Client.GetAsync("/v1/jobs", ("Authorization", $"Bearer {token}"));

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
        if (isProviderDown)
        {
            context.Response.StatusCode = StatusCodes.Status502BadGateway;
            return Task.CompletedTask;
        }

        Interlocked.Add(ref keyFetches, context.Request.Path == "/keys" ? 1 : 0);
        var key = JsonWebKeyConverter.ConvertFromRSASecurityKey(signingKey);
        return context.Response.WriteAsJsonAsync<object>(context.Request.Path == "/keys"
            ? new { keys = new[] { new { kty = key.Kty, kid = key.Kid, n = key.N, e = key.E } } }
            : new { issuer = Issuer, jwks_uri = $"{Issuer}keys" });
    }
}
