using Dispatch.Api.Http;
using Dispatch.Core.Model;
using Dispatch.Formats;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace Dispatch.Api.Systems;

/// <summary>The files in a request: its body, or each part of a multipart form. None of them touches the disk.</summary>
internal static class Upload
{
    private const int MaxFiles = 20;

    /// <summary>RFC 2046.</summary>
    private const int MaxBoundaryLength = 70;

    public static async Task<Parsed<List<ImportFile>>> ReadAsync(HttpRequest request)
    {
        var cancellation = request.HttpContext.RequestAborted;
        if (request.GetTypedHeaders().ContentType is not { } type || !type.MediaType.Equals("multipart/form-data", StringComparison.OrdinalIgnoreCase))
        {
            return new(value: [new ImportFile(null, request.ContentType, await request.Body.ReadAllAsync(cancellation))]);
        }

        if (HeaderUtilities.RemoveQuotes(type.Boundary).Value is not { Length: > 0 and <= MaxBoundaryLength } boundary)
        {
            return Refuse("The Content-Type of a multipart form must name its boundary. Leave the header to the HTTP client.");
        }

        try
        {
            return await ReadPartsAsync(new MultipartReader(boundary, request.Body), cancellation);
        }
        catch (Exception exception) when (exception is InvalidDataException or (IOException and not BadHttpRequestException))
        {
            return Refuse("The multipart form is damaged or cut short.");
        }
    }

    private static async Task<Parsed<List<ImportFile>>> ReadPartsAsync(MultipartReader reader, CancellationToken cancellation)
    {
        List<ImportFile> files = [];
        while (await reader.ReadNextSectionAsync(cancellation) is { } section)
        {
            if (files.Count == MaxFiles)
            {
                return Refuse($"The form has more than {MaxFiles} parts.", FaultKind.TooLarge);
            }

            var name = section.AsFileSection()?.FileName ?? section.GetContentDispositionHeader()?.Name.Value;
            files.Add(new ImportFile(name, section.ContentType, await section.Body.ReadAllAsync(cancellation)));
        }

        return files.Count > 0 ? new(files) : Refuse("The form holds no file.");
    }

    private static Parsed<List<ImportFile>> Refuse(string detail, FaultKind kind = FaultKind.Unreadable) => new([new Fault("", detail)], kind);
}
