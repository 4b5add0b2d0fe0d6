using Dispatch.Core.Solvers.General.Program;

namespace Dispatch.Core.Solvers.General.Components.Lines;

/// <summary>After the outage of Line, a watched line takes on Factor times its flow.</summary>
internal readonly record struct Outage(int Line, double Factor);

/// <summary>One side of one limit of a line: Sign·flow ≤ the limit, in the intact grid or after outages.</summary>
internal readonly record struct LineSide(int Line, int Sign, Family Family);

/// <summary>
/// A limit on a line's flow. With several outages it limits the mean of the flows after each, which stands for them all at a
/// priced limit while they are all above it or all below it.
/// </summary>
internal sealed record LineLimit(LineSide Side, double LimitMw, Outage[] Outages)
{
    /// <summary>How many limits it stands for.</summary>
    public int Count => Math.Max(1, Outages.Length);

    /// <summary>The limited flow as a weighted sum of flows in the intact grid.</summary>
    public IEnumerable<(int Line, double Weight)> Flows =>
        [(Side.Line, Side.Sign), .. Outages.Select(outage => (outage.Line, Side.Sign * outage.Factor / Outages.Length))];

    public double ExcessMw(double[] flowsMw) => Flows.Sum(part => part.Weight * flowsMw[part.Line]) - LimitMw;

    public double ExcessMw(double[] flowsMw, Outage outage) =>
        Side.Sign * (flowsMw[Side.Line] + outage.Factor * flowsMw[outage.Line]) - LimitMw;
}

/// <summary>A limit as the row Coefficients·columns ≤ RoomMw over an interval's injections.</summary>
/// <param name="Coefficients">Empty for a row that was added while the grid was written out, and so lies on the flows.</param>
/// <param name="Corrections">How often the row was moved because rounding had left it off the true flow.</param>
internal sealed record LineRow(LineLimit Limit, double[] Coefficients, double RoomMw, int Corrections)
{
    public static LineRow OnFlows(LineLimit limit) => new(limit, [], limit.LimitMw, Corrections: 0);
}
