using System.IO.Compression;
using System.Xml;
using Dispatch.Core.Model;

namespace Dispatch.Formats.Tables.Sheets;

/// <summary>
/// Checks that a workbook is safe to open: a small archive can unpack to gigabytes, or nest deep enough to end the process.
/// </summary>
internal static class WorkbookArchive
{
    public const int MaxUnpackedBytes = 64 << 20;

    private const int MaxParts = 2_000;
    private const int MaxDepth = 64;

    public static void Check(Stream content, string place)
    {
        using var archive = new ZipArchive(content, ZipArchiveMode.Read, leaveOpen: true);

        // A part's stream ends at the length that the archive declares for it, so a false length gains nothing.
        if (archive.Entries.Count > MaxParts || archive.Entries.Sum(part => Math.Abs((double)part.Length)) > MaxUnpackedBytes)
        {
            throw new ImportException(
                place,
                $"The workbook unpacks to more than {MaxUnpackedBytes >> 20} MiB or {MaxParts:N0} parts. Copy its tables to a new one.",
                FaultKind.TooLarge);
        }

        if (archive.Entries.Any(IsNestedTooDeep))
        {
            throw new InvalidDataException("The XML is nested too deep.");
        }
    }

    private static bool IsNestedTooDeep(ZipArchiveEntry part)
    {
        try
        {
            using var reader = XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true });
            while (reader.Read() && reader.Depth <= MaxDepth)
            {
            }

            return !reader.EOF;
        }
        catch (XmlException)
        {
            // Pictures are parts too. Broken XML that matters is refused when it is read.
            return false;
        }
    }
}
