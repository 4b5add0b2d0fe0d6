using Dispatch.Core.Model;

namespace Dispatch.Api.Queue;

/// <summary>What decides when a waiting job may start.</summary>
internal sealed record QueuedJob
{
    /// <summary>A job fails once so many workers have died with it and no other job.</summary>
    public const int MaxLoneDeaths = 3;

    private const int DeathsBeforeIsolation = 2;

    /// <summary>After so many deaths in company, not even an urgent job may hide whose fault they are.</summary>
    private const int SharedDeathsBeforeFullIsolation = 4;

    public required string Id { get; init; }

    public required string Tenant { get; init; }

    public JobPriority Priority { get; init; }

    public long CreatedAt { get; init; }

    /// <summary>For a waiting job, each of these has ended in its worker's death.</summary>
    public int Attempts { get; init; }

    public int LoneDeaths { get; init; }

    public bool CancelWanted { get; init; }

    public long MemoryBytes { get; init; }

    /// <summary>The jobs that its tenant has running, on all nodes.</summary>
    public int TenantRunning { get; init; }

    public bool IsUrgent => Priority == JobPriority.Urgent;

    /// <summary>Whether it runs alone, to show if it is what kills its workers.</summary>
    public bool IsIsolated => Attempts >= DeathsBeforeIsolation && LoneDeaths < MaxLoneDeaths && !CancelWanted;

    public bool MayRunBeside(QueuedJob other) => Tolerates(other) && other.Tolerates(this);

    private bool Tolerates(QueuedJob other) =>
        !IsIsolated || (other is { IsUrgent: true, IsIsolated: false } && Attempts - LoneDeaths < SharedDeathsBeforeFullIsolation);
}
