using System.CommandLine;
using Dispatch.Api.Security;

namespace Dispatch.Api.Cli;

/// <summary>dispatch new-key: makes an API key, and prints the settings that admit it.</summary>
internal static class NewKeyCommand
{
    public const string Name = "new-key";

    private const int HashDigitsInName = 8;

    public static Command Create(Terminal terminal)
    {
        var tenant = new Option<string>("--tenant")
        {
            Description = "Whose jobs and systems the key gives access to.",
            DefaultValueFactory = _ => Caller.DefaultTenant,
        };
        var name =
            new Option<string>("--name") { Description = "The key's name in the settings: letters and digits, with single underscores." };
        var readOnly = new Option<bool>("--read-only") { Description = "The key may read, but not submit, cancel or delete." };
        Require(tenant, Caller.IsTenant, "--tenant must be a name of at most 200 characters.");
        Require(name, IsSettingName, "--name may have only letters and digits, with single underscores between them.");

        var command = new Command(Name, "Make an API key, and print the settings that admit it.") { tenant, name, readOnly };
        command.SetAction(parsed =>
        {
            var key = ApiKey.Create();
            var settings = key.Settings(
                parsed.GetValue(name) ?? $"key_{key.Hash[..HashDigitsInName]}",
                parsed.GetRequiredValue(tenant),
                parsed.GetValue(readOnly) ? KeyAccess.Read : KeyAccess.Write);

            // The key goes to the error stream, so that the settings can be added to a file without it.
            terminal.Error.WriteLine(
                $"The key, which is shown only now:\n\n  {key.Secret}\n\nStart the service with these environment variables:\n");
            using var output = terminal.OutputText();
            settings.ToList().ForEach(output.WriteLine);
            return ExitCode.Success;
        });
        return command;
    }

    /// <summary>In a variable's name, two underscores begin a new section of the settings.</summary>
    private static bool IsSettingName(string name) => name.Split('_').All(word => word.Length > 0 && word.All(char.IsAsciiLetterOrDigit));

    private static void Require(Option<string> option, Func<string, bool> isValid, string complaint) => option.Validators.Add(given =>
    {
        if (given.Tokens is [{ Value: var value }] && !isValid(value))
        {
            given.AddError(complaint);
        }
    });
}
