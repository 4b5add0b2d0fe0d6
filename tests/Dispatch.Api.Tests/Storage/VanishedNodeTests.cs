using Dapper;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport.Service;
using Npgsql;

namespace Dispatch.Api.Tests.Storage;

public sealed class VanishedNodeTests
{
    /// <summary>Each waits ten seconds for the server, so they wait together.</summary>
    [Fact]
    public async Task A_node_that_vanishes_with_any_lock_does_not_stall_the_others()
    {
        SharedPostgres.SkipUnlessInstalled();
        string[] cues = ["TRIGGER_ACCESS", "pg_try_advisory_xact_lock", "DELETE FROM result_blocks"];

        await Task.WhenAll(cues.Select(cue => Task.Run(() => VanishAtAsync(cue))));
    }

    /// <param name="cue">Is sent with Quartz's lock, with the schema's, or while a job's row is locked.</param>
    private static async Task VanishAtAsync(string cue)
    {
        using var store = await TestStore.CreateAsync(StoreKind.Postgres);
        await using var api = await TestService.StartAsync(store, "Dispatch:Role=Api");
        var job = await api.Client.SubmitAsync();
        using var proxy = new SilentProxy(store);
        var silence = proxy.FallSilentAfterAsync(cue);
        await using var vanishing = ServiceProcess.Launch(proxy.Store.Setting, "Dispatch:Role=Worker");
        await silence.WaitAsync(Patience.Limit);
        await using var observer = new NpgsqlConnection($"{store.ConnectionString};Pooling=false");
        await Patience.UntilAsync(
            () => observer.ExecuteScalarAsync<int>(
                "SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database() AND state = 'idle in transaction'"),
            holders => holders > 0);

        await using var survivor = await TestService.StartAsync(store, "Dispatch:Role=Worker").WaitAsync(Patience.Limit);

        Assert.Equal("optimal", (await api.Client.EndOfAsync(job)).Text("outcome"));
        Assert.Equal("optimal", (await api.Client.SolveAsync()).Text("outcome"));
    }
}
