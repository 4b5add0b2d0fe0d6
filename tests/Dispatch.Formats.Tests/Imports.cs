using System.Text;
using System.Text.Json;
using Dispatch.Core.Model;
using Dispatch.Formats.Json;

namespace Dispatch.Formats.Tests;

/// <summary>Imports files, and asserts that they are taken or refused.</summary>
internal static class Imports
{
    public static ImportFile File(string text, string? name = null) => new(name, null, Encoding.UTF8.GetBytes(text));

    public static Parsed<ImportedSystem> Import(string text, ImportOptions? options = null) =>
        SystemImporter.Import([File(text)], options ?? new());

    public static Parsed<ImportedSystem> Import(params ImportFile[] files) => SystemImporter.Import(files, new());

    public static ImportedSystem Valid(this Parsed<ImportedSystem> parsed)
    {
        Assert.True(parsed.IsValid, string.Join('\n', parsed.Faults));
        return parsed.Value;
    }

    public static void AssertRefused(this Parsed<ImportedSystem> parsed, string place, string words)
    {
        var fault = Assert.Single(parsed.Faults);
        Assert.Equal(place, fault.Pointer);
        Assert.Contains(words, fault.Detail, StringComparison.Ordinal);
    }

    public static void AssertWarned(this Parsed<ImportedSystem> parsed, string code, string place, string words)
    {
        parsed.Valid();
        var warning = Assert.Single(parsed.Warnings, warning => warning.Code == code);
        Assert.Equal(place, warning.Pointer);
        Assert.Contains(words, warning.Message, StringComparison.Ordinal);
    }

    /// <summary>Records hold lists, which compare by reference, so they are compared as JSON.</summary>
    public static void AssertSame<T>(T expected, T actual) =>
        Assert.Equal(JsonSerializer.Serialize(expected, DispatchJson.Options), JsonSerializer.Serialize(actual, DispatchJson.Options));
}
