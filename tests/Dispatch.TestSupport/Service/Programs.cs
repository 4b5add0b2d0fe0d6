using System.Diagnostics;

namespace Dispatch.TestSupport.Service;

/// <summary>Runs other programs to their end.</summary>
public static class Programs
{
    /// <param name="user">The account to run as, which only root may choose.</param>
    /// <returns>What the program printed.</returns>
    /// <exception cref="InvalidOperationException">Its exit code was not 0.</exception>
    public static async Task<string> RunAsync(string program, IEnumerable<string> arguments, string? user = null)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Path.GetTempPath(),
            UserName = user ?? "",
        }) ?? throw new InvalidOperationException($"{program} did not start.");
        var printed = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return process.ExitCode == 0 ? printed[0] : throw new InvalidOperationException($"{program} failed: {string.Concat(printed)}");
    }

    public static IEnumerable<string> SearchPath =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
}
