using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Fixtures;

/// <summary>Clients of two tenants, for a service that was started with <see cref="Settings"/>.</summary>
internal sealed class TwoTenants(Uri address) : IDisposable
{
    public static TestKey NorthKey { get; } = TestKey.For("north");

    public static TestKey SouthKey { get; } = TestKey.For("south");

    public static IReadOnlyList<string> Settings { get; } = [.. NorthKey.Settings, .. SouthKey.Settings];

    public ServiceClient North { get; } = new(address, NorthKey.Secret);

    public ServiceClient South { get; } = new(address, SouthKey.Secret);

    public void Dispose()
    {
        North.Dispose();
        South.Dispose();
    }
}
