namespace Dispatch.Api.Webhooks;

internal sealed record WebhookSettings
{
    /// <summary>Each is a host, which allows any port, or host:port.</summary>
    public List<string> AllowedHosts { get; init; } = [];

    /// <summary>By tenant, so that no tenant can forge a call to another's receiver.</summary>
    public Dictionary<string, string> Secrets { get; init; } = [];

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

        return Secrets.ContainsKey(tenant)
            ? null
            : $"There is no secret to sign with. The operator can set Dispatch:Webhooks:Secrets:{tenant}.";
    }
}
