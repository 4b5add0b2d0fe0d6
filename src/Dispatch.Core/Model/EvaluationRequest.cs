namespace Dispatch.Core.Model;

/// <summary>A job request and somebody's schedule for it, to be costed and checked.</summary>
public sealed record EvaluationRequest : JobRequest
{
    /// <summary>Output in MW by unit id, and by storage id with discharge positive. Units that are never online may be left out.</summary>
    public required IReadOnlyDictionary<string, Series<double>> Schedule { get; init; }

    /// <summary>Awards in MW by reserve id and then unit id. Required where the request has reserves.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, Series<double>>>? ReserveSchedule { get; init; }

    /// <summary>Demand that the schedule leaves unserved, by bus id.</summary>
    public IReadOnlyDictionary<string, Series<double>>? UnservedMw { get; init; }

    /// <summary>Generation that the schedule leaves without a taker, by bus id.</summary>
    public IReadOnlyDictionary<string, Series<double>>? SurplusMw { get; init; }
}
