using Microsoft.Extensions.Configuration.CommandLine;

namespace Dispatch.Api.Settings;

/// <summary>Where settings come from: the file that --settings names, then the environment, then the command line.</summary>
internal static class SettingSources
{
    private const string FileSetting = "settings";

    private static readonly string[] AddressSettings = ["urls", "http_ports", "https_ports"];

    private static readonly string[] Known =
        ["Dispatch", "ConnectionStrings", "Kestrel", "Serilog", "hostBuilder", "environment", FileSetting, .. AddressSettings];

    public static void AddSettingsFile(this ConfigurationManager configuration, string[] args)
    {
        if (configuration[FileSetting] is not { Length: > 0 } file)
        {
            return;
        }

        try
        {
            configuration.AddJsonFile(Path.GetFullPath(file)).AddEnvironmentVariables().AddCommandLine(args);
        }
        catch (Exception exception) when (exception is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw new SettingsException($"The settings file {file} cannot be read. {exception.GetBaseException().Message}");
        }
    }

    public static bool NamesAnAddress(this IConfiguration configuration) =>
        AddressSettings.Any(name => !string.IsNullOrEmpty(configuration[name])) || configuration.GetSection("Kestrel:Endpoints").Exists();

    /// <summary>Names on the command line or in a file that mean nothing here, such as Workers for Dispatch:Workers.</summary>
    public static IEnumerable<string> UnknownNames(this IConfigurationRoot configuration) => configuration.Providers
        .Where(source => source is CommandLineConfigurationProvider or FileConfigurationProvider)
        .SelectMany(source => source.GetChildKeys([], parentPath: null))
        .Except(Known, StringComparer.OrdinalIgnoreCase)
        .Where(name => !name.StartsWith("OTEL_", StringComparison.Ordinal));
}
