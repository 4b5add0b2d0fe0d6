using Dispatch.Core.Solvers.General.Program;

namespace Dispatch.Core.Solvers.General.Components.Ramps;

/// <summary>The units whose ramps into each interval have a row.</summary>
internal sealed class RampRowPool(DispatchModel model)
{
    /// <summary>[interval][unit]. Null for an interval that has none.</summary>
    private readonly bool[]?[] hasRow = new bool[]?[model.Problem.IntervalCount];

    public bool Has(int interval, int unit) => hasRow[interval]?[unit] == true;

    /// <summary>In rising order.</summary>
    public IEnumerable<int> UnitsAt(int interval) => hasRow[interval] is { } byUnit ? Marked(byUnit) : [];

    public void Add(int interval, int unit)
    {
        if (!Has(interval, unit))
        {
            (hasRow[interval] ??= new bool[model.Problem.Units.Length])[unit] = true;
            model.NoteNewTie(interval);
        }
    }

    private static IEnumerable<int> Marked(bool[] marks)
    {
        for (var k = -1; (k = Array.IndexOf(marks, true, k + 1)) >= 0;)
        {
            yield return k;
        }
    }
}
