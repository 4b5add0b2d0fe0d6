namespace Dispatch.Core.Solvers.General.Curves;

/// <summary>Value + Slope·d + Quadratic·d², where d = P − CentreMw. It is most exact near its centre.</summary>
internal readonly record struct Parabola(double CentreMw, double Value, double Slope, double Quadratic)
{
    public static Parabola ZeroAt(double centreMw) => new(centreMw, 0, 0, 0);

    public double At(double outputMw) => Value + (Slope + Quadratic * (outputMw - CentreMw)) * (outputMw - CentreMw);

    public double SlopeAt(double outputMw) => Slope + 2 * Quadratic * (outputMw - CentreMw);

    /// <summary>The sum, about this one's centre.</summary>
    public Parabola Plus(Parabola other) =>
        new(CentreMw, Value + other.At(CentreMw), Slope + other.SlopeAt(CentreMw), Quadratic + other.Quadratic);
}
