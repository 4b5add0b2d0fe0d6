using System.Diagnostics;
using Dispatch.Formats;
using Dispatch.TestSupport;

namespace Dispatch.Benchmarks.Import;

/// <summary>From a MATPOWER file's bytes to a validated system. The first run includes the compilation of the code that it uses.</summary>
internal sealed class ImportBenchmark : IBenchmark
{
    private const int WarmRuns = 9;

    public string Name => "import";

    public string Summary => "Imports a MATPOWER case: the one named, or else PGLib's of 10,000 buses.";

    public async Task<int> RunAsync(string[] args)
    {
        if ((args.FirstOrDefault() ?? Repository.SharedData("pglib-opf/pglib_opf_case10000_goc.m")) is not { } path)
        {
            await Console.Error.WriteLineAsync("The third-party data is absent. Name a case file.");
            return 2;
        }

        var file = new ImportFile(Path.GetFileName(path), MediaTypes.Matpower, await File.ReadAllBytesAsync(path));
        var runs = Enumerable.Range(0, 1 + WarmRuns).Select(_ => Time(file)).ToList();
        if (runs.Exists(run => run.Buses is null))
        {
            await Console.Error.WriteLineAsync("The case was refused.");
            return 1;
        }

        var medianMs = runs.Skip(1).Select(run => run.Ms).Order().ElementAt(WarmRuns / 2);
        Console.WriteLine("| Case | Buses | File (MB) | First import (ms) | Median of the next nine (ms) | Peak memory (MB) |");
        Console.WriteLine("|---|---:|---:|---:|---:|---:|");
        Console.WriteLine(
            $"| {file.Name} | {runs[0].Buses:N0} | {file.Content.Length / 1e6:F1} | {runs[0].Ms:F0} | {medianMs:F0} "
            + $"| {Memory.PeakMb:F0} |");
        return 0;
    }

    private static (double Ms, int? Buses) Time(ImportFile file)
    {
        var start = Stopwatch.GetTimestamp();
        var imported = SystemImporter.Import([file], new ImportOptions());
        return (Stopwatch.GetElapsedTime(start).TotalMilliseconds, imported.Value?.System.Network?.Buses.Count);
    }
}
