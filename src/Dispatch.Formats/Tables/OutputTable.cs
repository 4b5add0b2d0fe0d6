namespace Dispatch.Formats.Tables;

/// <summary>A table to be written. Each value is a string, a double or null.</summary>
/// <param name="Rows">Made as they are read, since a result can have millions.</param>
public sealed record OutputTable(IReadOnlyList<string> Header, IEnumerable<object?[]> Rows);
