namespace Dispatch.Api.Storage;

/// <summary>Times as both databases hold them: microseconds since 1970 in UTC.</summary>
internal static class StoredTime
{
    public static long ToStored(this DateTimeOffset time) => (time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    /// <summary>The first stored time that is not before this one.</summary>
    public static long ToStoredRoundedUp(this DateTimeOffset time) => time.ToStored() + (time.ToStored().ToTime() < time ? 1 : 0);

    public static DateTimeOffset ToTime(this long stored) => DateTimeOffset.UnixEpoch.AddTicks(stored * TimeSpan.TicksPerMicrosecond);

    public static long StoredNow(this TimeProvider clock, TimeSpan offset = default) => (clock.GetUtcNow() + offset).ToStored();
}
