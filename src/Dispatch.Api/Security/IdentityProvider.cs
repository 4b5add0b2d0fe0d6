using Dispatch.Api.Monitoring;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace Dispatch.Api.Security;

/// <summary>
/// Fetches and keeps the provider's issuer and signing keys. The library's own cache fetches in the background, and at most every
/// five minutes, so it would refuse the first tokens of a new key.
/// </summary>
internal sealed class IdentityProvider(string authority, TimeProvider clock, ILogger logger)
{
    /// <summary>Older keys are fetched again when they are next used, so that one which the provider has withdrawn lapses.</summary>
    private static readonly TimeSpan KeyLifetime = TimeSpan.FromMinutes(15);

    /// <summary>Made-up tokens must not turn into a flood of calls.</summary>
    private static readonly TimeSpan FetchSpacing = TimeSpan.FromSeconds(1);

    private readonly HttpDocumentRetriever documents = new(
        new HttpClient(new SocketsHttpHandler { PooledConnectionLifetime = KeyLifetime }) { Timeout = TimeSpan.FromSeconds(5) })
    {
        RequireHttps = !new Uri(authority).IsLoopback,
    };

    private readonly Lock gate = new();
    private volatile OpenIdConnectConfiguration? known;
    private Task<OpenIdConnectConfiguration?> latestFetch = Task.FromResult<OpenIdConnectConfiguration?>(null);
    private bool isFetchPending;
    private long? fetchedAt;

    /// <summary>What was last fetched, which serves on while the provider is away. Null before the first success.</summary>
    public OpenIdConnectConfiguration? Known()
    {
        lock (gate)
        {
            if (fetchedAt is { } time && clock.GetElapsedTime(time) > KeyLifetime)
            {
                _ = FetchAsync();
            }

            return known;
        }
    }

    /// <returns>What the provider says now, from a call that begins after this one does. Null where it is out of reach.</returns>
    public Task<OpenIdConnectConfiguration?> FetchAsync()
    {
        lock (gate)
        {
            if (!isFetchPending)
            {
                isFetchPending = true;
                var earlier = latestFetch;
                latestFetch = Task.Run(() => FetchAfterAsync(earlier));
            }

            return latestFetch;
        }
    }

    private async Task<OpenIdConnectConfiguration?> FetchAfterAsync(Task earlier)
    {
        await earlier;
        if (fetchedAt is { } time && FetchSpacing - clock.GetElapsedTime(time) is { Ticks: > 0 } pause)
        {
            await Task.Delay(pause, clock);
        }

        lock (gate)
        {
            isFetchPending = false;
            fetchedAt = clock.GetTimestamp();
        }

        try
        {
            var address = $"{authority.TrimEnd('/')}/.well-known/openid-configuration";
            var fetched = await OpenIdConnectConfigurationRetriever.GetAsync(address, documents, CancellationToken.None);
            return known = fetched.SigningKeys.Count > 0 ? fetched : throw new InvalidDataException("It names no signing key.");
        }
        catch (Exception exception)
        {
            // A provider that is down shows as anything from a refused connection to a page that is not JSON.
            logger.ProviderUnavailable(exception.GetBaseException().Message);
            return null;
        }
    }
}
