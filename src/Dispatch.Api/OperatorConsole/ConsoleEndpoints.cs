using System.Security.Cryptography;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;

namespace Dispatch.Api.OperatorConsole;

internal static class ConsoleEndpoints
{
    /// <summary>The page may load its own files and call its own API. Trusted types forbid turning any text into markup.</summary>
    private const string ContentSecurityPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
        + "frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'";

    private const string ResourcePrefix = "console/";

    private static readonly FileExtensionContentTypeProvider MediaTypes = new();

    /// <summary>By path. A build on Windows names the resources with backslashes.</summary>
    private static readonly Dictionary<string, Lazy<ConsoleFile>> Files = typeof(ConsoleEndpoints).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
        .ToDictionary(name => name[ResourcePrefix.Length..].Replace('\\', '/'), name => new Lazy<ConsoleFile>(() => Load(name)));

    /// <summary>Serves the operator console at / and its files under /console/. They hold no data, so they need no key.</summary>
    public static void MapConsole(this WebApplication app)
    {
        string[] methods = [HttpMethods.Get, HttpMethods.Head];
        app.MapMethods("/", methods, (HttpResponse response) => Serve("index.html", response)).ExcludeFromDescription();
        app.MapMethods("/console/{**path}", methods, Serve).ExcludeFromDescription();
    }

    private static IResult Serve(string? path, HttpResponse response)
    {
        if (Files.GetValueOrDefault(path ?? "")?.Value is not { } file)
        {
            return Http.Problem.NotFound("file");
        }

        response.Headers.ContentSecurityPolicy = ContentSecurityPolicy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers["Referrer-Policy"] = "no-referrer";

        // Browsers ask again each time, so that an upgrade never leaves old modules beside new ones.
        response.Headers.CacheControl = "no-cache";
        return TypedResults.Bytes(file.Content, file.MediaType, entityTag: file.Tag);
    }

    private static ConsoleFile Load(string resource)
    {
        using var stream = typeof(ConsoleEndpoints).Assembly.GetManifestResourceStream(resource)
            ?? throw new FileNotFoundException(resource);
        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        var mediaType = MediaTypes.TryGetContentType(resource, out var known) ? known : "text/plain";
        return new ConsoleFile(
            content,
            mediaType.StartsWith("text/", StringComparison.Ordinal) ? $"{mediaType}; charset=utf-8" : mediaType,
            new EntityTagHeaderValue($"\"{Convert.ToHexStringLower(SHA256.HashData(content))}\""));
    }

    private sealed record ConsoleFile(byte[] Content, string MediaType, EntityTagHeaderValue Tag);
}
