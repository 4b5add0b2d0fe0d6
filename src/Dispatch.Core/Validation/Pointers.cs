namespace Dispatch.Core.Validation;

/// <summary>JSON pointers, RFC 6901.</summary>
public static class Pointers
{
    public static string Child(string parent, string key) =>
        $"{parent}/{key.Replace("~", "~0", StringComparison.Ordinal).Replace("/", "~1", StringComparison.Ordinal)}";

    public static IEnumerable<string> Keys(string path) => path.Split('/').Skip(1)
        .Select(key => key.Replace("~1", "/", StringComparison.Ordinal).Replace("~0", "~", StringComparison.Ordinal));

    /// <summary>Whether one pointer names the same place as another, or a place inside it.</summary>
    public static bool IsWithin(string path, string ancestor) =>
        path.StartsWith(ancestor, StringComparison.Ordinal) && (path.Length == ancestor.Length || path[ancestor.Length] == '/');

    /// <summary>From FluentValidation's "Units[3].MinMw" to "/units/3/minMw".</summary>
    internal static string OfPropertyPath(string path) => string.Concat(
        path.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries).Select(name => $"/{FieldName(name)}"));

    internal static string FieldName(string propertyName) => char.ToLowerInvariant(propertyName[0]) + propertyName[1..];
}
