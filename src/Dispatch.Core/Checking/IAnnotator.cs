using Dispatch.Core.Model.Results;

namespace Dispatch.Core.Checking;

/// <summary>
/// Adds prices and explanations to the checker's results as they are made. Added afterwards, they would have a large result held twice.
/// Nothing that is checked or costed depends on them.
/// </summary>
internal interface IAnnotator
{
    UnitMargin MarginOf(int interval, int unit);

    /// <param name="result">It has its units, buses, lines and links.</param>
    IntervalResult WithGridPrices(int interval, Topology topology, IntervalResult result);
}
