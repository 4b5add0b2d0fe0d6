using Dispatch.Core.Model.Costs;

namespace Dispatch.Core.Solvers.Problem;

/// <summary>Quadratic·P² + Linear·P + Constant + Scale·exp(Rate·P).</summary>
internal readonly record struct EmissionTerm(double Quadratic, double Linear, double Constant, double Scale = 0, double Rate = 0)
{
    public bool IsCurved => Quadratic != 0 || Scale * Rate != 0;

    /// <summary>A unit's curve times a factor; zero where it has none.</summary>
    public static EmissionTerm Of(EmissionCurve? curve, double factor) => curve is null ? default : new(
        factor * curve.Quadratic,
        factor * curve.Linear,
        factor * curve.Constant,
        factor * (curve.Exponential?.Scale ?? 0),
        curve.Exponential?.Rate ?? 0);

    public double At(double outputMw) => (Quadratic * outputMw + Linear) * outputMw + Constant + Exponential(outputMw);

    public double SlopeAt(double outputMw) => 2 * Quadratic * outputMw + Linear + Rate * Exponential(outputMw);

    /// <summary>Half the least second derivative on the range. It is monotone, so that is at an end.</summary>
    public double LeastQuadratic(MwRange range) =>
        Quadratic + Rate * Rate * Math.Min(Exponential(range.LowMw), Exponential(range.HighMw)) / 2;

    private double Exponential(double outputMw) => Scale == 0 ? 0 : Scale * Math.Exp(Rate * outputMw);
}
