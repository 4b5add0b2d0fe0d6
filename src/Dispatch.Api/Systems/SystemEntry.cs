using Dispatch.Core.Model;

namespace Dispatch.Api.Systems;

/// <summary>A system that jobs can name by its id. It never changes.</summary>
internal sealed record SystemEntry
{
    public required string Id { get; init; }

    public string? Name { get; init; }

    public required bool BuiltIn { get; init; }

    /// <summary>For a built-in system: what it is, and where it was published.</summary>
    public string? Description { get; init; }

    public DateTimeOffset? CreatedAt { get; init; }

    public required int UnitCount { get; init; }

    /// <summary>0 without a network.</summary>
    public required int BusCount { get; init; }

    public required int LineCount { get; init; }

    /// <summary>The demand at which a built-in system is usually studied, or the series that came with an upload.</summary>
    public Series<double>? UsualDemandMw { get; init; }

    /// <summary>The step between the times of an uploaded demand series.</summary>
    public double? UsualIntervalMinutes { get; init; }

    /// <summary>Where an upload gave demand by bus. Lists leave it out.</summary>
    public IReadOnlyDictionary<string, Series<double>>? UsualBusDemandMw { get; init; }

    /// <summary>When an uploaded demand series begins, where its times have a zone.</summary>
    public string? UsualStart { get; init; }

    /// <summary>What the import noticed or left out.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>Only when one system is asked for by its id.</summary>
    public PowerSystem? System { get; init; }

    public static SystemEntry Summarize(string id, PowerSystem system, bool builtIn, Series<double>? usualDemandMw) => new()
    {
        Id = id,
        Name = system.Name,
        BuiltIn = builtIn,
        UnitCount = system.Units.Count,
        BusCount = system.Network?.Buses.Count ?? 0,
        LineCount = system.Network?.Lines?.Count ?? 0,
        UsualDemandMw = usualDemandMw,
    };
}

/// <param name="NextLink">The path of the next page, where there is one.</param>
internal sealed record SystemPage(IReadOnlyList<SystemEntry> Items, string? NextLink);
