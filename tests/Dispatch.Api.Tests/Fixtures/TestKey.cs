using Dispatch.Api.Security;

namespace Dispatch.Api.Tests.Fixtures;

/// <param name="Settings">Make a service accept it.</param>
internal sealed record TestKey(string Secret, IReadOnlyList<string> Settings)
{
    public static TestKey For(string tenant, KeyAccess access = KeyAccess.Write) => For(tenant, ApiKey.Create(), access);

    public static TestKey For(string tenant, ApiKey key, KeyAccess access = KeyAccess.Write)
    {
        var variables = key.Settings($"{tenant}{access}", tenant, access);
        return new(key.Secret, [.. variables.Select(variable => variable.Replace("__", ":", StringComparison.Ordinal))]);
    }
}
