using Dispatch.Api.Http;
using Dispatch.Api.Settings;

namespace Dispatch.Api.Security;

/// <summary>Admits requests to the API by path and method, so that a new route is guarded without asking to be.</summary>
internal sealed class AccessMiddleware(
    RequestDelegate next, DispatchSettings settings, TimeProvider clock, ILogger<AccessMiddleware> logger)
{
    private const string BearerPrefix = "Bearer ";

    private readonly Dictionary<string, Caller> callersByKeyHash =
        settings.ApiKeys.Values.ToDictionary(key => key.Hash, key => new Caller(key.Tenant, key.Access), StringComparer.OrdinalIgnoreCase);

    private readonly TokenReader? tokens =
        settings.Jwt is { } jwt ? new TokenReader(jwt, new IdentityProvider(jwt.Authority, clock, logger)) : null;

    public static bool IsWrite(HttpRequest request) => !HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method);

    public async Task InvokeAsync(HttpContext context)
    {
        var refusal = settings.RequiresCredentials ? null : OpenService.Check(context.Request, settings);
        if (refusal is null && context.Request.Path.StartsWithSegments(ServiceHost.ApiPrefix))
        {
            refusal = await AdmitAsync(context);
        }

        await (refusal?.ExecuteAsync(context) ?? next(context));
    }

    private async ValueTask<Problem?> AdmitAsync(HttpContext context)
    {
        context.Response.Headers.CacheControl = "private, no-cache";
        var (caller, refusal) = settings.RequiresCredentials ? await IdentifyAsync(context.Request) : (Caller.Anonymous, null);
        if (caller is null)
        {
            refusal ??= Problem.Unauthorized("Send a valid key or token as 'Authorization: Bearer ...', or a key as X-Api-Key.");
            context.Response.Headers.WWWAuthenticate = refusal.Status == StatusCodes.Status401Unauthorized ? "Bearer" : null;
            return refusal;
        }

        context.Features.Set(caller);
        return IsWrite(context.Request) && caller.Access != KeyAccess.Write
            ? Problem.Forbidden("readOnly", "This key or token may only read.")
            : null;
    }

    private async ValueTask<(Caller? Caller, Problem? Refusal)> IdentifyAsync(HttpRequest request)
    {
        var authorization = request.Headers.Authorization.ToString();
        var bearer = authorization.StartsWith(BearerPrefix, StringComparison.OrdinalIgnoreCase)
            ? authorization[BearerPrefix.Length..].Trim()
            : null;
        var secret = request.Headers["X-Api-Key"].FirstOrDefault() ?? bearer;
        if (!string.IsNullOrEmpty(secret) && callersByKeyHash.TryGetValue(new ApiKey(secret).Hash, out var caller))
        {
            return (caller, null);
        }

        return bearer is not null && tokens is not null ? await tokens.ReadAsync(bearer) : (null, null);
    }
}
