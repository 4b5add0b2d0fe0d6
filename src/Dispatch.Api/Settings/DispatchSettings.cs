using System.Text.RegularExpressions;
using Dispatch.Api.Security;
using Dispatch.Api.Webhooks;
using FluentValidation;

namespace Dispatch.Api.Settings;

/// <summary>The configuration section "Dispatch". docs/operations.md describes each setting.</summary>
internal sealed partial record DispatchSettings
{
    public string DataDirectory { get; init; } = "dispatch-data";

    public NodeRole Role { get; init; } = NodeRole.Both;

    /// <summary>The jobs of any priority that this node solves at once.</summary>
    public int Workers { get; init; } = Environment.ProcessorCount;

    /// <summary>Further slots, which only urgent jobs may take.</summary>
    public int UrgentWorkers { get; init; } = 1;

    /// <summary>What solves and evaluations may take together. Null leaves it to the size of the heap.</summary>
    public int? WorkMemoryMb { get; init; }

    /// <summary>How long a node must have been up before it runs a job whose workers have died twice.</summary>
    public double SettleSeconds { get; init; } = 10;

    public double RetentionDays { get; init; } = 30;

    public LogFormat LogFormat { get; init; } = Console.IsOutputRedirected ? LogFormat.Json : LogFormat.Text;

    public bool AllowAnonymousNetworkAccess { get; init; }

    public List<string> CorsOrigins { get; init; } = [];

    /// <summary>By a name of the operator's choosing.</summary>
    public Dictionary<string, ApiKeySettings> ApiKeys { get; init; } = [];

    public JwtSettings? Jwt { get; init; }

    public TenantLimits TenantLimits { get; init; } = new();

    public WebhookSettings Webhooks { get; init; } = new();

    public bool ServesApi => Role != NodeRole.Worker;

    public bool SolvesJobs => Role != NodeRole.Api;

    public bool RequiresCredentials => ApiKeys.Count > 0 || Jwt is not null;

    /// <exception cref="SettingsException">A setting is unknown or wrong.</exception>
    public static DispatchSettings Read(IConfiguration configuration, IValidator<DispatchSettings> validator)
    {
        DispatchSettings settings;
        try
        {
            // A misspelt setting must not leave, say, access control switched off in silence.
            settings = configuration.GetSection("Dispatch").Get<DispatchSettings>(binder => binder.ErrorOnUnknownConfiguration = true)
                ?? new();
        }
        catch (InvalidOperationException exception)
        {
            var reasons = QuotedValue().Replace($"{exception.Message} {exception.InnerException?.Message}", "the value at");
            reasons = UnknownPreamble().Replace(reasons, "None is named ").Trim();
            throw new SettingsException($"A setting under Dispatch is wrong. {reasons}");
        }

        var faults = validator.Validate(settings).Errors;
        return faults.Count == 0 ? settings : throw new SettingsException(string.Join(Environment.NewLine, faults));
    }

    /// <summary>The binder quotes a value that it cannot use, which may be a secret put in the wrong place.</summary>
    [GeneratedRegex("configuration value '.*?' at")]
    private static partial Regex QuotedValue();

    [GeneratedRegex("'ErrorOnUnknownConfiguration' was set.*?: ")]
    private static partial Regex UnknownPreamble();
}

internal enum NodeRole
{
    Both,
    Api,
    Worker,
}

internal enum LogFormat
{
    Json,
    Text,
}

internal sealed record TenantLimits
{
    /// <summary>Jobs queued or running, counted for each priority, so that a backlog of studies leaves room for urgent work.</summary>
    public int LiveJobs { get; init; } = 10_000;

    /// <summary>On each API node.</summary>
    public int WritesPerSecond { get; init; } = 1_000;

    /// <summary>On each API node.</summary>
    public int ReadsPerSecond { get; init; } = 100_000;

    /// <summary>The temporary files of uploads and downloads under way, on each API node.</summary>
    public int TransferMb { get; init; } = 4_000;
}
