using Dispatch.TestSupport.Service;
using Microsoft.AspNetCore.Builder;

namespace Dispatch.Api.Tests.Fixtures;

/// <summary>The real service inside the test's process, on a free port of loopback.</summary>
internal sealed class TestService : IAsyncDisposable
{
    private static readonly string[] Quiet =
        ["Serilog:MinimumLevel:Default=Error", "Serilog:MinimumLevel:Override:Microsoft.Hosting.Lifetime=Error"];

    private readonly WebApplication app;
    private readonly TestStore? ownStore;

    private TestService(WebApplication app, TestStore? ownStore)
    {
        (this.app, this.ownStore) = (app, ownStore);
        Client = new ServiceClient(new Uri(app.Urls.Single()));
    }

    public Uri Address => Client.Address;

    /// <summary>Sends no key.</summary>
    public ServiceClient Client { get; }

    public IServiceProvider Services => app.Services;

    /// <summary>On an empty SQLite database.</summary>
    /// <param name="settings">Each as Name=value, such as Dispatch:Workers=1.</param>
    public static Task<TestService> StartAsync(params IEnumerable<string> settings) => StartAsync(StoreKind.Sqlite, settings);

    /// <summary>On an empty database, which is erased with the service.</summary>
    public static async Task<TestService> StartAsync(StoreKind kind, params IEnumerable<string> settings)
    {
        var store = await TestStore.CreateAsync(kind);
        try
        {
            return new(await RunAsync(store, settings), store);
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    /// <summary>On a database that outlives the service, or that it shares with others.</summary>
    public static async Task<TestService> StartAsync(TestStore store, params IEnumerable<string> settings) =>
        new(await RunAsync(store, settings), null);

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await app.StopAsync();
        await app.DisposeAsync();
        ownStore?.Dispose();
    }

    private static Task<WebApplication> RunAsync(TestStore store, IEnumerable<string> settings)
    {
        string[] all = ["urls=http://127.0.0.1:0", "Dispatch:Workers=2", store.Setting, .. Quiet, .. settings];
        return ServiceHost.StartAsync([.. all.Select(setting => $"--{setting}")]);
    }
}
