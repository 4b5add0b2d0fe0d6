using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Convex.Curves;

/// <summary>The parabola Value + Slope·d + Quadratic·d², where d = P − FromMw, on the closed range from FromMw to ToMw.</summary>
internal readonly record struct Arc(double FromMw, double ToMw, double Value, double Slope, double Quadratic)
{
    public double WidthMw => ToMw - FromMw;

    public double EndSlope => Slope + 2 * Quadratic * WidthMw;

    public double At(double outputMw) => Value + (Slope + Quadratic * (outputMw - FromMw)) * (outputMw - FromMw);

    public Arc Plus(Tilt tilt) =>
        new(FromMw, ToMw, Value + tilt.At(FromMw), Slope + tilt.SlopeAt(FromMw), Quadratic + tilt.Quadratic);

    /// <summary>The output at which the arc less price·P is least; the lower one of a tie.</summary>
    public double CheapestAt(double price) =>
        Quadratic <= 0 ? (Slope + Quadratic * WidthMw < price ? ToMw : FromMw)
        : price <= Slope ? FromMw
        : price >= EndSlope ? ToMw
        : FromMw + (price - Slope) / (2 * Quadratic);

    /// <summary>Whether the next arc goes on from this one's end without a gap, a jump or a fall in slope.</summary>
    public bool BendsUpInto(Arc next) =>
        ToMw == next.FromMw && IsSameCost(At(ToMw), next.Value) && next.Slope >= EndSlope - 1e-12 * Math.Abs(EndSlope);

    public static bool IsSameCost(double left, double right) => Math.Abs(left - right) <= 1e-10 + 1e-12 * Math.Abs(left);
}

/// <summary>What is added to a unit's cost near an output: Slope·d + Quadratic·d², where d = P − CentreMw.</summary>
internal readonly record struct Tilt(double CentreMw, double Slope, double Quadratic)
{
    public double At(double outputMw) => (Slope + Quadratic * (outputMw - CentreMw)) * (outputMw - CentreMw);

    public double SlopeAt(double outputMw) => Slope + 2 * Quadratic * (outputMw - CentreMw);

    public (double Value, double AtMw) Least(MwRange range)
    {
        var atMw = new Arc(range.LowMw, range.HighMw, 0, 0, 0).Plus(this).CheapestAt(0);
        return (At(atMw), atMw);
    }
}
