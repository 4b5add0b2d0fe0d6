namespace Dispatch.Api.Cli;

/// <summary>A command's standard streams. Results go to the output; progress, warnings and errors go to the other.</summary>
/// <param name="ShowsProgress">Whether a person is watching the error stream, so that a line on it can be redrawn.</param>
internal sealed record Terminal(Stream Input, Stream Output, TextWriter Error, bool ShowsProgress)
{
    public static Terminal OfProcess() =>
        new(Console.OpenStandardInput(), Console.OpenStandardOutput(), Console.Error, ShowsProgress: !Console.IsErrorRedirected);

    /// <summary>Keeps the line breaks and escape sequences in a user's text from acting on the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) ? '\uFFFD' : character));

    public StreamWriter OutputText() => new(Output, leaveOpen: true);

    public void Report(string severity, string place, string message) =>
        Error.WriteLine(Printable(place.Length == 0 ? $"{severity}: {message}" : $"{severity}: {place}: {message}"));
}
