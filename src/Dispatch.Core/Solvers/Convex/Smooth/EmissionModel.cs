using Dispatch.Core.Model;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Convex.Smooth;

/// <summary>Quadratic·P² + Linear·P + Constant + Scale·exp(Rate·P).</summary>
internal readonly record struct EmissionTerm(double Quadratic, double Linear, double Constant, double Scale = 0, double Rate = 0)
{
    public bool IsCurved => Quadratic != 0 || Scale * Rate != 0;

    public static EmissionTerm Of(EmissionCurve? curve, double factor) => curve is null ? default : new(
        factor * curve.Quadratic, factor * curve.Linear, factor * curve.Constant,
        factor * (curve.Exponential?.Scale ?? 0), curve.Exponential?.Rate ?? 0);

    public double At(double outputMw) => (Quadratic * outputMw + Linear) * outputMw + Constant + Exponential(outputMw);

    public double SlopeAt(double outputMw) => 2 * Quadratic * outputMw + Linear + Rate * Exponential(outputMw);

    /// <summary>Half the least second derivative on the range. It is monotone, so that is at an end.</summary>
    public double LeastQuadratic(MwRange range) =>
        Quadratic + Rate * Rate * Math.Min(Exponential(range.LowMw), Exponential(range.HighMw)) / 2;

    private double Exponential(double outputMw) => Scale == 0 ? 0 : Scale * Math.Exp(Rate * outputMw);
}

/// <summary>A cap as the row Σ Terms[unit](P) ≤ Limit over all intervals, scaled so that one MW moves it by about one.</summary>
/// <param name="MassPerUnit">The mass that one unit of the row stands for.</param>
/// <param name="Tolerance">The excess that the checker allows.</param>
internal sealed record EmissionCap(string Pollutant, EmissionTerm[] Terms, double Limit, double MassPerUnit, double Tolerance);

/// <summary>The request's emission prices and caps, by unit.</summary>
internal sealed class EmissionModel
{
    public EmissionModel(Scenario scenario)
    {
        Charges = new EmissionTerm[scenario.Units.Count];
        ExponentialCharges = [.. scenario.Units.Select(_ => Array.Empty<EmissionTerm>())];
        foreach (var (pollutant, policy) in scenario.Request.EmissionPolicies ?? new Dictionary<string, Model.Constraints.EmissionPolicy>())
        {
            EmissionCurve?[] curves = [.. scenario.Units.Select(unit => unit.Emissions?.GetValueOrDefault(pollutant))];
            if (policy.PricePerMass is { } price)
            {
                Charge(curves, price);
            }

            if (policy.CapMass is { } capMass)
            {
                var slope = TypicalSlope(scenario, curves);
                var massPerUnit = slope * scenario.IntervalHours;
                var tolerance = Tolerances.EmissionCapFraction * Math.Max(1, Math.Abs(capMass)) / massPerUnit;
                EmissionTerm[] terms = [.. curves.Select(curve => EmissionTerm.Of(curve, 1 / slope))];
                Caps.Add(new EmissionCap(pollutant, terms, capMass / massPerUnit, massPerUnit, tolerance));
            }
        }
    }

    /// <summary>[unit]: the polynomial part of what its emissions cost per hour.</summary>
    public EmissionTerm[] Charges { get; }

    /// <summary>[unit]: the rest of it.</summary>
    public EmissionTerm[][] ExponentialCharges { get; }

    public List<EmissionCap> Caps { get; } = [];

    private static double TypicalSlope(Scenario scenario, EmissionCurve?[] curves)
    {
        double[] slopes =
        [
            .. scenario.Units.Select((unit, i) => Math.Abs(EmissionTerm.Of(curves[i], 1).SlopeAt(0.25 * unit.MinMw + 0.75 * unit.MaxMw)))
                .Where(slope => slope > 0).Order(),
        ];
        return slopes.Length > 0 ? slopes[slopes.Length / 2] : 1;
    }

    private void Charge(EmissionCurve?[] curves, double price)
    {
        for (var i = 0; i < curves.Length; i++)
        {
            var (sum, term) = (Charges[i], EmissionTerm.Of(curves[i], price));
            Charges[i] = new EmissionTerm(sum.Quadratic + term.Quadratic, sum.Linear + term.Linear, sum.Constant + term.Constant);
            if (term.Scale != 0)
            {
                ExponentialCharges[i] = [.. ExponentialCharges[i], new EmissionTerm(0, 0, 0, term.Scale, term.Rate)];
            }
        }
    }
}
