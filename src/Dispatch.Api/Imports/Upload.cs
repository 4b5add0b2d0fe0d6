using Dispatch.Core.Model;
using Dispatch.Formats;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace Dispatch.Api.Imports;

/// <summary>The files in a request: its body, or each part of a multipart form. None of them touches the disk.</summary>
internal static class Upload
{
    public const string FormType = "multipart/form-data";

    private const int MaxFiles = 20;

    /// <summary>RFC 2046.</summary>
    private const int MaxBoundaryLength = 70;

    public static async Task<Parsed<List<ImportFile>>> ReadAsync(HttpRequest request, ArraySegment<byte> body)
    {
        if (request.GetTypedHeaders().ContentType is not { } type || !type.MediaType.Equals(FormType, StringComparison.OrdinalIgnoreCase))
        {
            return new(value: [new ImportFile(null, request.ContentType, body)]);
        }

        if (HeaderUtilities.RemoveQuotes(type.Boundary).Value is not { Length: > 0 and <= MaxBoundaryLength } boundary)
        {
            return Refuse("The Content-Type of a multipart form must name its boundary. Leave the header to the HTTP client.");
        }

        try
        {
            using var form = new MemoryStream(body.Array ?? [], body.Offset, body.Count);
            return await ReadPartsAsync(new MultipartReader(boundary, form));
        }
        catch (Exception exception) when (exception is InvalidDataException or IOException)
        {
            return Refuse("The multipart form is damaged or cut short.");
        }
    }

    private static async Task<Parsed<List<ImportFile>>> ReadPartsAsync(MultipartReader reader)
    {
        List<ImportFile> files = [];
        while (await reader.ReadNextSectionAsync() is { } section)
        {
            if (files.Count == MaxFiles)
            {
                return Refuse($"The form has more than {MaxFiles} parts.", FaultKind.TooLarge);
            }

            var name = section.AsFileSection()?.FileName ?? section.GetContentDispositionHeader()?.Name.Value;
            using var content = new MemoryStream();
            await section.Body.CopyToAsync(content);
            files.Add(new ImportFile(name, section.ContentType, content.GetBuffer().AsMemory(0, (int)content.Length)));
        }

        return files.Count > 0 ? new(files) : Refuse("The form holds no file.");
    }

    private static Parsed<List<ImportFile>> Refuse(string detail, FaultKind kind = FaultKind.Unreadable) =>
        new([new Fault("", detail)], kind);
}
