namespace Dispatch.Api.Settings;

/// <summary>The service cannot start as it is set up. The message tells the operator what to change.</summary>
internal sealed class SettingsException(string message) : Exception(message);
