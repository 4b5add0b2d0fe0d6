using Dispatch.Core.Model;
using Microsoft.AspNetCore.Http.Features;

namespace Dispatch.Api.Security;

/// <summary>Who sent a request. Every query on jobs and systems that a handler makes names the caller's tenant.</summary>
internal sealed record Caller(string Tenant, KeyAccess Access)
{
    /// <summary>Owns what is stored while the service has no keys.</summary>
    public const string DefaultTenant = "default";

    public static Caller Anonymous { get; } = new(DefaultTenant, KeyAccess.Write);

    public static bool IsTenant(string name) => name.Length is > 0 and <= Limits.NameLength && !name.Any(char.IsControl);

    /// <summary>Throws where <see cref="AccessMiddleware"/> has not run.</summary>
    public static Caller Of(HttpContext context) => context.Features.GetRequiredFeature<Caller>();

    /// <summary>Lets a handler take the caller as a parameter.</summary>
    public static ValueTask<Caller?> BindAsync(HttpContext context) => new(Of(context));
}
