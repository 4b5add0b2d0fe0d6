using System.Net;
using Dispatch.Api.Http;
using Dispatch.Api.Settings;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Dispatch.Api.Security;

/// <summary>What protects a service that has no keys: from the network, and from web pages open in a browser on the same machine.</summary>
internal static class OpenService
{
    /// <summary>Kestrel calls this before it binds each address, whichever setting named the address.</summary>
    public static void RefuseNetworkAddress(ListenOptions listener, DispatchSettings settings)
    {
        if (IsLoopbackOnly(settings) && listener.IPEndPoint is { } endpoint && !IPAddress.IsLoopback(endpoint.Address))
        {
            throw new SettingsException(
                $"With no API keys, anyone who reaches {endpoint} could read and change every job. Make a key with 'dispatch new-key', "
                + "set Dispatch:Jwt, listen on 127.0.0.1, or accept the risk with Dispatch:AllowAnonymousNetworkAccess=true.");
        }
    }

    public static Problem? Check(HttpRequest request, DispatchSettings settings)
    {
        // A page whose own name has been pointed at 127.0.0.1 still sends that name as the host.
        if (IsLoopbackOnly(settings) && !IsLoopback(request.Host.Host))
        {
            return Problem.HostNotAllowed();
        }

        var isListed = settings.CorsOrigins.Contains(request.Headers.Origin.ToString());
        return AccessMiddleware.IsWrite(request) && IsCrossSite(request) && !isListed
            ? Problem.Forbidden("crossSiteWrite", "A page from another origin may write only if Dispatch:CorsOrigins lists it.")
            : null;
    }

    private static bool IsLoopbackOnly(DispatchSettings settings) =>
        settings is { ServesApi: true, RequiresCredentials: false, AllowAnonymousNetworkAccess: false };

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    /// <summary>Browsers send at least one of these two headers with every write. Other programs send neither.</summary>
    private static bool IsCrossSite(HttpRequest request) => request.Headers["Sec-Fetch-Site"].ToString() switch
    {
        "same-origin" or "none" => false,
        "" => request.Headers.Origin.ToString() is { Length: > 0 } origin
            && !(origin.Split("://") is [_, var host] && host.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)),
        _ => true,
    };
}
