namespace Dispatch.Core.Solvers.General.Program;

/// <summary>What a few intervals that continue a schedule take as given of the others.</summary>
/// <param name="Before">The schedule's last interval. Null where it has none yet.</param>
/// <param name="Totals">By component, [total]: what the schedule has added, and what is planned after these intervals.</param>
/// <param name="GuidePricePerMwh">
/// The price of leaving the plan that leads to a limit at the horizon's end. It steers the schedule, and is no part of its cost.
/// </param>
internal sealed record RestOfHorizon(IntervalPoint? Before, IReadOnlyDictionary<ITotalled, double[]> Totals, double GuidePricePerMwh);
