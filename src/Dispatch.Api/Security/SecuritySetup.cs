using System.Threading.RateLimiting;
using Dispatch.Api.Http;
using Dispatch.Api.Monitoring;
using Dispatch.Api.Settings;
using Microsoft.AspNetCore.RateLimiting;

namespace Dispatch.Api.Security;

internal static class SecuritySetup
{
    public static void AddSecurity(this WebApplicationBuilder builder, DispatchSettings settings)
    {
        builder.WebHost.ConfigureKestrel(kestrel =>
            kestrel.ConfigureEndpointDefaults(listener => OpenService.RefuseNetworkAddress(listener, settings)));
        builder.Services.AddRateLimiter(limiter => LimitTenants(limiter, settings.TenantLimits));
        builder.Services.AddCors(cors => cors.AddDefaultPolicy(policy => policy
            .WithOrigins([.. settings.CorsOrigins])
            .AllowAnyMethod()
            .AllowAnyHeader()
            .WithExposedHeaders("Location", "ETag", "Retry-After", "Preference-Applied", "Content-Disposition")));
    }

    public static void UseSecurity(this WebApplication app, DispatchSettings settings)
    {
        if (settings is { ServesApi: true, Jwt: { ReadScope: null or "" } })
        {
            app.Logger.ReadScopeNotSet();
        }

        app.UseCors();
        app.UseMiddleware<AccessMiddleware>();
        app.UseRateLimiter();
    }

    private static void LimitTenants(RateLimiterOptions limiter, TenantLimits limits)
    {
        limiter.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, (string Tenant, bool IsWrite)>(context =>
            context.Features.Get<Caller>() is { } caller
                ? RateLimitPartition.GetFixedWindowLimiter((caller.Tenant, IsWrite: AccessMiddleware.IsWrite(context.Request)), key => new()
                {
                    PermitLimit = key.IsWrite ? limits.WritesPerSecond : limits.ReadsPerSecond,
                    Window = TimeSpan.FromSeconds(1),
                })
                : RateLimitPartition.GetNoLimiter(("", false)));
        limiter.OnRejected = (rejection, _) =>
            new(Problem.TooMany("rateLimited", "The tenant is past its requests for this second.", 1).ExecuteAsync(rejection.HttpContext));
    }
}
