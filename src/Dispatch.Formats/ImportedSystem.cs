using Dispatch.Core.Model;

namespace Dispatch.Formats;

/// <summary>A valid system, and the demand that came with it in a table, if any.</summary>
/// <param name="IntervalMinutes">The step between the demand table's times, where it has them.</param>
public sealed record ImportedSystem(PowerSystem System, Series<double>? DemandMw, double? IntervalMinutes = null);
