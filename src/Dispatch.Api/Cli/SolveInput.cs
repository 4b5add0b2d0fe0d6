using System.Text.Json;
using System.Text.RegularExpressions;
using Dispatch.Core.Model;
using Dispatch.Core.Validation;
using Dispatch.Formats;
using Dispatch.Formats.BuiltIn;
using Dispatch.Formats.Json;

namespace Dispatch.Api.Cli;

/// <summary>Turns the files named on the command line into a scenario. A later source overrides an earlier: request, tables, options.</summary>
internal sealed partial class SolveInput(Terminal terminal, ImportOptions options, Func<JobRequest, JobRequest> applyOptions)
{
    private const string StandardInput = "-";

    /// <returns>Null after reporting what is wrong.</returns>
    public Scenario? Read(string[] names)
    {
        var builtIn = File.Exists(names[0]) ? null : BuiltInSystems.Find(names[0]);
        var opened = names.Skip(builtIn is null ? 0 : 1).Select(Open).ToList();
        if (opened.Contains(null))
        {
            return null;
        }

        var files = opened.OfType<ImportFile>().ToList();
        var request = new JobRequest { System = builtIn?.System, DemandMw = builtIn?.UsualDemandMw };
        if (builtIn is null && files.Find(IsRequest) is { } requestFile)
        {
            files.Remove(requestFile);
            return FromRequest(requestFile, files);
        }

        return Complete(request, files);
    }

    /// <summary>A request is any JSON that does not have a system's units at its top.</summary>
    private static bool IsRequest(ImportFile file)
    {
        if (FileFormats.Of(file) != FileFormat.Json)
        {
            return false;
        }

        using var document = JsonText.Parse(file.Content).Value;
        return document?.RootElement is not { ValueKind: JsonValueKind.Object } root
            || !root.EnumerateObject().Any(field => field.NameEquals("units") || field.NameEquals("Units") || field.NameEquals("UNITS"));
    }

    private Scenario? FromRequest(ImportFile requestFile, List<ImportFile> others)
    {
        var draft = RequestReader.Read<JobRequest>(requestFile.Content);
        var validated = draft.Validate();
        var system = draft.Request?.System ?? BuiltInSystems.Find(draft.SystemId ?? "")?.System;

        // Tables and options may yet supply what the request lacks, but nothing mends what could not be read.
        if (draft is { Request: { } request, IsReadInFull: true } && (system is not null || (others.Count > 0 && request.SystemId is null))
            && (request.System is null || request.SystemId is null))
        {
            return Complete(request with { System = system, SystemId = null }, others);
        }

        Report(validated.Faults.Select(fault => fault with { Pointer = fault.Pointer.Length > 0 ? fault.Pointer : requestFile.Name ?? "" }));
        return null;
    }

    private Scenario? Complete(JobRequest request, List<ImportFile> files)
    {
        if (files.Count > 0)
        {
            var imported = SystemImporter.Import(files, options, request.System);
            Report(imported.Faults);

            // The result repeats the warnings that are about the system itself.
            imported.Warnings.ToList().ForEach(warning => terminal.Report("warning", warning.Pointer, warning.Message));
            if (!imported.IsValid)
            {
                return null;
            }

            var (system, demandMw, minutes) = imported.Value;
            request = request with { System = system, DemandMw = demandMw ?? request.DemandMw, IntervalMinutes = minutes ?? request.IntervalMinutes };
        }

        request = applyOptions(request);
        if (request is { DemandMw: null, System.Network: null })
        {
            terminal.Report("error", "", "There is no demand. Give --demand MW, a table with a column demandMw, or demandMw in a request.");
            return null;
        }

        var validated = RequestValidation.Validate(request, request.System ?? throw new InvalidOperationException("No file gave a system."));
        Report(validated.Faults);
        return validated.Value;
    }

    private ImportFile? Open(string name)
    {
        try
        {
            using var content = new MemoryStream();
            using var source = name == StandardInput ? terminal.Input : File.OpenRead(name);
            var buffer = new byte[1 << 16];

            // One byte past the limit is enough for the readers to refuse it.
            while (content.Length <= Limits.BodyBytes && source.Read(buffer) is > 0 and var count)
            {
                content.Write(buffer, 0, count);
            }

            return new ImportFile(name == StandardInput ? null : Path.GetFileName(name), null, content.ToArray());
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            terminal.Report("error", name, exception switch
            {
                _ when Directory.Exists(name) => "This is a folder. Name the files in it.",
                _ when name.StartsWith('-') => "There is no such option. See 'dispatch solve --help'.",
                FileNotFoundException or DirectoryNotFoundException =>
                    $"There is no such file.{Spelling.Hint(name, BuiltInSystems.All.Select(system => system.Id))}",
                _ => exception.Message,
            });
            return null;
        }
    }

    /// <summary>The importer speaks of "the option lossBaseMva", which here is --loss-base-mva.</summary>
    private void Report(IEnumerable<Fault> faults)
    {
        foreach (var (place, detail) in faults)
        {
            var message = OptionName().Replace(detail, name => $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(name.Value)}");
            terminal.Report("error", place.StartsWith('?') ? "" : place, message);
        }
    }

    [GeneratedRegex(@"(?<=he option )(dcModel|quadratic|lossBaseMva|decimalMark)\b")]
    private static partial Regex OptionName();
}
