using System.Security.Cryptography;

namespace Dispatch.Api.Storage;

/// <summary>Finds out whether the database takes writes, by making one. Anyone may ask, so those who ask together share it.</summary>
internal sealed class WriteProbe(Database database, TimeProvider clock)
{
    /// <summary>A full disk may still take a small write. So after a failure, the probe is larger than an ordinary job.</summary>
    private const int BytesAfterFailure = 256 * 1024;

    private static readonly TimeSpan Validity = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private Task latest = Task.CompletedTask;
    private long latestAt;
    private long failuresOvercome;

    /// <exception cref="System.Data.Common.DbException">The database takes no writes.</exception>
    public Task RunAsync()
    {
        lock (gate)
        {
            if (latest.IsCompleted && (database.FailedWrites != failuresOvercome || clock.GetElapsedTime(latestAt) > Validity))
            {
                latestAt = clock.GetTimestamp();
                latest = Task.Run(WriteAsync);
            }

            return latest;
        }
    }

    private async Task WriteAsync()
    {
        var failures = database.FailedWrites;

        // Random, since PostgreSQL would compress anything else to nothing.
        var filler = RandomNumberGenerator.GetBytes(failures == failuresOvercome ? 1 : BytesAfterFailure);
        await database.ExecuteAsync("INSERT INTO write_probes (id, filler) VALUES (@id, @filler)", new { id = Ids.New(), filler });
        await database.ExecuteAsync("DELETE FROM write_probes");
        failuresOvercome = failures;
    }
}
