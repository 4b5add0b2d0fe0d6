using Dispatch.Api.Admission;
using Microsoft.AspNetCore.ResponseCompression;

namespace Dispatch.Api.Http;

/// <summary>What every route has in common: how bodies come and go, and the shape of errors.</summary>
internal static class HttpSetup
{
    public static void AddHttp(this WebApplicationBuilder builder)
    {
        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;

            // BodyReader applies the limit. Kestrel would close the connection, and a client that is still sending would miss the 413.
            kestrel.Limits.MaxRequestBodySize = null;
        });

        // By default each connection may have a MiB waiting to be read, which a thousand uploads would add up.
        builder.WebHost.UseSockets(sockets => sockets.MaxReadBufferSize = Spool.InMemoryBytes);
        builder.Services.AddHttpContextAccessor().AddSingleton<IResponseCompressionProvider, CompressionPolicy>();
        builder.Services.AddSingleton<MemoryBudget>().AddSingleton<SpoolSpace>().AddSingleton<BodyReader>().AddSingleton<HeavyWork>();
    }

    public static void UseHttp(this WebApplication app)
    {
        app.UseMiddleware<HeadMiddleware>();
        app.UseResponseCompression();
        app.UseMiddleware<ProblemMiddleware>();
        app.UseRouting();
    }
}
