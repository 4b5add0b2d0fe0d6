namespace Dispatch.Api.Webhooks;

internal sealed record WebhookSettings
{
    /// <summary>Each is a host, which allows any port, or host:port.</summary>
    public List<string> AllowedHosts { get; init; } = [];

    /// <summary>By tenant, so that no tenant can forge a call to another's receiver.</summary>
    public Dictionary<string, string> Secrets { get; init; } = [];

    /// <summary>By a name of the operator's choosing, since a tenant's own may not be fit for the name of a variable.</summary>
    public Dictionary<string, WebhookSigner> Signers { get; init; } = [];

    /// <summary>Each further wait is four times as long.</summary>
    public double FirstRetrySeconds { get; init; } = 5;

    /// <returns>Why the tenant may not have this address called, or null where it may.</returns>
    public string? Refusal(string tenant, string url)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var uri) || uri.Scheme is not ("http" or "https") || uri.UserInfo.Length > 0)
        {
            return "Give an absolute http or https address, with no user name or password in it.";
        }

        if (!AllowedHosts.Intersect([uri.Host, $"{uri.Host}:{uri.Port}"], StringComparer.OrdinalIgnoreCase).Any())
        {
            return $"Webhooks may not go to {uri.Authority}. The operator can add it to Dispatch:Webhooks:AllowedHosts.";
        }

        return SecretsOf(tenant).Any()
            ? null
            : $"There is no secret to sign with. The operator can add one for the tenant '{tenant}' to Dispatch:Webhooks:Signers.";
    }

    /// <summary>A call is signed with each, so that its receiver can change from one to another at any time.</summary>
    public IEnumerable<string> SecretsOf(string tenant) => Signers.Values
        .Where(signer => signer.Tenant == tenant)
        .Select(signer => signer.Secret)
        .Append(Secrets.GetValueOrDefault(tenant))
        .OfType<string>()
        .Distinct();
}

internal sealed record WebhookSigner
{
    /// <summary>It has no default, since a secret that fell to the wrong tenant would let that tenant forge calls.</summary>
    public string Tenant { get; init; } = "";

    public string Secret { get; init; } = "";
}
