using Dispatch.Core.Model;

namespace Dispatch.Formats;

/// <summary>A valid system, and the demand that came with it in a table, if any.</summary>
public sealed record ImportedSystem(PowerSystem System, Series<double>? DemandMw);
