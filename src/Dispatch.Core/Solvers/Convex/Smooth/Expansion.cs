using Dispatch.Core.Solvers.Convex.Curves;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Convex.Smooth;

/// <summary>The point about which a stretch's losses and emissions are expanded, and the multipliers that weigh their curvature.</summary>
/// <param name="OutputMw">[interval of the stretch][unit].</param>
/// <param name="LossPrices">[interval of the stretch].</param>
/// <param name="CapPrices">[cap], not negative.</param>
internal sealed record Expansion(double[][] OutputMw, double[] LossPrices, double[] CapPrices)
{
    /// <summary>Holds outputs near the point: a move across a unit's whole range raises its slope by twice this.</summary>
    public double Damping { get; init; }

    /// <summary>Whether costs are set aside, to find any point that meets the losses and caps.</summary>
    public bool Restores { get; init; }

    /// <summary>What the exponential charges add at an output, and their slope there. The caps' slopes are in their rows.</summary>
    public static (double Cost, double Slope) ChargeAt(DispatchModel model, int unit, double outputMw)
    {
        var (cost, slope) = (0.0, 0.0);
        foreach (var term in model.Emissions.ExponentialCharges[unit])
        {
            (cost, slope) = (cost + term.At(outputMw), slope + term.SlopeAt(outputMw));
        }

        return (cost, slope);
    }

    /// <summary>The smooth terms as a step should see them: their curvature at the point, as far as the cost stays convex.</summary>
    public Tilt StepTilt(DispatchModel model, int k, int unit, UnitCurve curve, bool charges)
    {
        var centreMw = OutputMw[k][unit];
        var quadratic = EmissionQuadratic(model, unit, new MwRange(centreMw, centreMw), charges)
            + (LossPrices[k] == 0 ? 0 : Math.Abs(LossPrices[k]) * model.LossCurvatureAt(LossPrices[k]).Diagonal[unit]);
        var damping = model.IsCurved[unit] ? Damping / Math.Max(curve.Range.WidthMw, 1e-3) : 0;
        var slope = charges ? ChargeAt(model, unit, centreMw).Slope : 0;
        return new Tilt(centreMw, slope, Math.Max(quadratic, Restores ? 0 : -curve.LeastQuadratic) + damping);
    }

    /// <summary>The smooth terms as a bound must see them: with their least curvature anywhere on the range.</summary>
    public Tilt BoundTilt(DispatchModel model, int k, int unit, MwRange range, bool charges)
    {
        var deficit = LossPrices[k] == 0 ? 0 : Math.Abs(LossPrices[k]) * model.LossCurvatureAt(LossPrices[k]).Deficit[unit];
        var slope = charges ? ChargeAt(model, unit, OutputMw[k][unit]).Slope : 0;
        return new Tilt(OutputMw[k][unit], slope, EmissionQuadratic(model, unit, range, charges) - deficit);
    }

    private double EmissionQuadratic(DispatchModel model, int unit, MwRange range, bool charges)
    {
        var quadratic = 0.0;
        foreach (var term in charges ? model.Emissions.ExponentialCharges[unit] : [])
        {
            quadratic += term.LeastQuadratic(range);
        }

        for (var cap = 0; cap < CapPrices.Length; cap++)
        {
            quadratic += CapPrices[cap] * model.Emissions.Caps[cap].Terms[unit].LeastQuadratic(range);
        }

        return quadratic;
    }
}
