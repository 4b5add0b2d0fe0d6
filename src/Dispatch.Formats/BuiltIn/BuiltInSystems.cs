using System.Text.Json;
using Dispatch.Core.Model;
using Dispatch.Formats.Json;

namespace Dispatch.Formats.BuiltIn;

/// <summary>A standard system that needs no upload.</summary>
/// <param name="UsualDemandMw">The demand at which the literature solves it. Null where its buses carry their own.</param>
/// <param name="Description">What it has, and whose figures they are.</param>
public sealed record BuiltInSystem(string Id, PowerSystem System, Series<double>? UsualDemandMw, string Description);

/// <summary>The systems in this folder's JSON files, each named after its file.</summary>
public static class BuiltInSystems
{
    private const string ResourcePrefix = "BuiltIn/";

    private static readonly Dictionary<string, Lazy<BuiltInSystem>> ById = typeof(BuiltInSystems).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
        .Order(StringComparer.Ordinal)
        .ToDictionary(name => name[ResourcePrefix.Length..], name => new Lazy<BuiltInSystem>(() => Load(name)));

    public static IReadOnlyList<BuiltInSystem> All => [.. ById.Values.Select(system => system.Value)];

    public static BuiltInSystem? Find(string id) => ById.GetValueOrDefault(id)?.Value;

    private static BuiltInSystem Load(string resource)
    {
        using var stream = typeof(BuiltInSystems).Assembly.GetManifestResourceStream(resource) ?? throw new FileNotFoundException(resource);
        var system = JsonSerializer.Deserialize<BuiltInSystem>(stream, DispatchJson.Options) ?? throw new JsonException(resource);
        return system with { Id = resource[ResourcePrefix.Length..] };
    }
}
