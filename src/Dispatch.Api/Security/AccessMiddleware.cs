using Dispatch.Api.Http;
using Dispatch.Api.Settings;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;

namespace Dispatch.Api.Security;

/// <summary>Admits requests to the API by path and method, so that a new route is guarded without asking to be.</summary>
internal sealed class AccessMiddleware(RequestDelegate next, DispatchSettings settings)
{
    private const string BearerPrefix = "Bearer ";

    private readonly Dictionary<string, Caller> callersByKeyHash =
        settings.ApiKeys.Values.ToDictionary(key => key.Hash, key => new Caller(key.Tenant, key.Access), StringComparer.OrdinalIgnoreCase);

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
        if ((settings.RequiresCredentials ? await IdentifyAsync(context) : Caller.Anonymous) is not { } caller)
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
            return Problem.Unauthorized();
        }

        context.Features.Set(caller);
        return IsWrite(context.Request) && caller.Access != KeyAccess.Write
            ? Problem.Forbidden("readOnly", "This key or token may only read.")
            : null;
    }

    private async ValueTask<Caller?> IdentifyAsync(HttpContext context)
    {
        var authorization = context.Request.Headers.Authorization.ToString();
        var bearer = authorization.StartsWith(BearerPrefix, StringComparison.OrdinalIgnoreCase)
            ? authorization[BearerPrefix.Length..].Trim()
            : null;
        var secret = context.Request.Headers["X-Api-Key"].FirstOrDefault() ?? bearer;
        if (!string.IsNullOrEmpty(secret) && callersByKeyHash.TryGetValue(new ApiKey(secret).Hash, out var caller))
        {
            return caller;
        }

        return bearer is not null && settings.Jwt is { } jwt
            && await context.AuthenticateAsync(JwtBearerDefaults.AuthenticationScheme) is { Succeeded: true } token
            ? jwt.CallerOf(token.Principal)
            : null;
    }
}
