using Quartz.Impl.AdoJobStore;

namespace Dispatch.Api.Storage;

/// <summary>
/// Quartz's own dialects, which stop looking for triggers at the first that has no free slot. Urgent triggers sort first, so none
/// lies behind it. Quartz would otherwise read through the whole backlog in every round, for as long as the urgent slot is free.
/// </summary>
internal static class QueueDialects
{
    private static List<TriggerAcquireResult> UpToFirstRefused(List<TriggerAcquireResult> triggers) =>
        triggers.FindIndex(trigger => trigger.ExecutionGroupAtLimit) is >= 0 and var refused ? triggers[..(refused + 1)] : triggers;

    internal sealed class Sqlite : SQLiteDelegate
    {
        public override bool SupportsFireOnAcquire => true;

        public override async ValueTask<List<TriggerAcquireResult>> SelectTriggersToAcquire(
            ConnectionAndTransactionHolder conn, TriggerAcquisitionCriteria criteria, CancellationToken cancellationToken = default) =>
            UpToFirstRefused(await base.SelectTriggersToAcquire(conn, criteria, cancellationToken));
    }

    internal sealed class Postgres : PostgreSQLDelegate
    {
        public override bool SupportsFireOnAcquire => true;

        public override async ValueTask<List<TriggerAcquireResult>> SelectTriggersToAcquire(
            ConnectionAndTransactionHolder conn, TriggerAcquisitionCriteria criteria, CancellationToken cancellationToken = default) =>
            UpToFirstRefused(await base.SelectTriggersToAcquire(conn, criteria, cancellationToken));
    }
}
