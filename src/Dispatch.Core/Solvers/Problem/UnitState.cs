using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.Problem;

/// <summary>
/// What holds for a unit in one interval. An offline unit has the range [0, 0] and a cost of zero; zones do not apply to it.
/// </summary>
/// <param name="MinMw">The least output before ramps and zones.</param>
/// <param name="MaxMw">The most output before ramps and zones, with availability and the limits of a start or stop applied.</param>
/// <param name="Cost">Shared between intervals with the same curve, so it may be cached by reference.</param>
internal readonly record struct UnitState(bool Online, double MinMw, double MaxMw, CostPiece[] Cost)
{
    public static UnitState Offline { get; } = new(false, 0, 0, [default]);

    public MwRange Limits => new(MinMw, MaxMw);

    /// <summary>What a schedule is charged. Within the checker's tolerance of an edge between fuels, the cheaper applies.</summary>
    public double CostPerHour(double outputMw)
    {
        var nearMw = Cost[0].IsFuel ? Tolerance.AtLimit : 0;
        var k = 0;
        while (k + 1 < Cost.Length && outputMw > Cost[k].ToMw + nearMw)
        {
            k++;
        }

        var cost = Cost[k].CostPerHour(outputMw);
        for (; k + 1 < Cost.Length && outputMw >= Cost[k].ToMw - nearMw; k++)
        {
            cost = Math.Min(cost, Cost[k + 1].CostPerHour(outputMw));
        }

        return cost;
    }
}
