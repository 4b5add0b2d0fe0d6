using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.General.Curves;

/// <summary>A parabola on the closed range from FromMw to ToMw.</summary>
internal readonly record struct Arc(double FromMw, double ToMw, Parabola Parabola)
{
    public double WidthMw => ToMw - FromMw;

    public double Quadratic => Parabola.Quadratic;

    public double StartCost => At(FromMw);

    public double EndCost => At(ToMw);

    public double StartSlope => Parabola.SlopeAt(FromMw);

    public double EndSlope => Parabola.SlopeAt(ToMw);

    public double At(double outputMw) => Parabola.At(outputMw);

    public Arc Plus(Parabola term) => this with { Parabola = Parabola.Plus(term) };

    /// <summary>The output at which the arc less price·P is least; the lower one of a tie.</summary>
    public double CheapestAt(double price) =>
        Quadratic <= 0 ? (Parabola.SlopeAt((FromMw + ToMw) / 2) < price ? ToMw : FromMw)
        : price <= StartSlope ? FromMw
        : price >= EndSlope ? ToMw
        : Math.Clamp(Parabola.CentreMw + (price - Parabola.Slope) / (2 * Quadratic), FromMw, ToMw);

    /// <summary>Whether the next arc goes on from this one's end without a gap, a jump or a fall in slope.</summary>
    public bool BendsUpInto(Arc next) =>
        ToMw == next.FromMw && Tolerance.AreSameCost(EndCost, next.StartCost)
        && next.StartSlope >= EndSlope - Tolerance.SameCost * Math.Abs(EndSlope);
}
