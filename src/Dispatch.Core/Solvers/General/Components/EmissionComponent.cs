using System.Runtime.InteropServices;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.General.Curves;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Components;

/// <summary>Emission prices, as charges on the units' outputs, and emission caps, as one row each over the whole horizon.</summary>
internal sealed class EmissionComponent : Component, ICurved, IPriced, IExplained, ITotalled
{
    /// <summary>
    /// The shares of the checker's tolerance on a cap that its row forgives, and that its tangent's error may bring that to.
    /// </summary>
    private const double ForgivenShare = 0.8, MetShare = 0.95;

    /// <summary>[unit].</summary>
    private readonly Parabola[] polynomialCharges;
    private readonly List<EmissionTerm>[] exponentialCharges;
    private readonly List<Cap> caps = [];

    public EmissionComponent(DispatchModel model)
        : base(model)
    {
        polynomialCharges = new Parabola[Problem.Units.Length];
        exponentialCharges = [.. Problem.Units.Select(_ => new List<EmissionTerm>())];
        foreach (var (pollutant, policy) in Scenario.Request.EmissionPolicies?.AsEnumerable() ?? [])
        {
            EmissionCurve?[] curves = [.. Scenario.Units.Select(unit => unit.Emissions?.GetValueOrDefault(pollutant))];
            if (policy.PricePerMass is { } price)
            {
                Charge(curves, price);
            }

            if (policy.CapMass is { } capMass)
            {
                caps.Add(CapOf(pollutant, curves, capMass));
            }
        }
    }

    public override bool TiesAllIntervals => caps.Count > 0;

    public MwRange[] TotalLimits => [.. caps.Select(cap => new MwRange(double.NegativeInfinity, cap.Limit))];

    /// <summary>Σ E′(P₀)·P ≤ cap − Σ (E(P₀) − E′(P₀)·P₀), added in the horizon's last interval.</summary>
    public override void AddRows(WindowProgram program, int interval)
    {
        var window = program.Window;
        if (interval != window.End - 1 || !AreCapped(window.Goal) || program.Linearisation is not { } linearisation)
        {
            return;
        }

        foreach (var (c, cap) in caps.Index())
        {
            List<Term> terms = [];
            var room = RoomUnder(c, window.Goal);
            foreach (var t in window.Intervals)
            {
                foreach (var (column, unit) in Model.LayoutAt(t).Units.Index())
                {
                    var centreMw = linearisation.SetpointsMw[t - window.First][unit];
                    var slope = cap.Terms[unit].SlopeAt(centreMw);
                    terms.Add(new Term(program.FirstColumn(t) + column, slope));
                    room -= cap.Terms[unit].At(centreMw) - slope * centreMw;
                }
            }

            var penalty = program.Penalty(Family.EmissionCaps, interval);
            var limits = RowLimits.AtMost(room, program.Restores ? Math.Min(1, penalty) : penalty);
            if (program.IsGuided)
            {
                program.AddGuideRow(TagOf(c), CollectionsMarshal.AsSpan(terms), limits);
            }
            else
            {
                program.AddSystemRow(TagOf(c), CollectionsMarshal.AsSpan(terms), limits with { Forgiven = ForgivenShare * cap.Tolerance });
            }
        }
    }

    public double[] AmountsAt(IntervalPoint point) => [.. caps.Select(cap => cap.AmountAt(point))];

    /// <summary>
    /// A cap that only the least emissions of every unit can meet holds each unit where its curve is flat. No finite multiplier says so,
    /// and tangents would creep towards those outputs for ever.
    /// </summary>
    public override IEnumerable<Narrowing> ImpliedRanges(Domain domain, Goal goal)
    {
        var isHard = AreCapped(goal) && goal.Loosened != Family.EmissionCaps && Problem.MarginMw == 0;
        foreach (var cap in isHard ? caps.Where(cap => Array.Exists(cap.Terms, term => term.IsCurved)) : [])
        {
            var cleanest = Enumerable.Range(0, goal.End)
                .SelectMany(
                    t => Model.LayoutAt(t).Units, (t, unit) => (Interval: t, Unit: unit, Mw: CleanestMw(cap.Terms[unit], domain[t][unit])))
                .ToList();
            var isTight =
                Math.Abs(cleanest.Sum(output => cap.Terms[output.Unit].At(output.Mw)) - cap.Limit) <= ForgivenShare * cap.Tolerance;
            foreach (var (t, unit, outputMw) in isTight ? cleanest : [])
            {
                if (cap.Terms[unit].IsCurved && Math.Abs(cap.Terms[unit].SlopeAt(outputMw)) <= Tolerance.SamePrice)
                {
                    yield return new Narrowing(t, unit, MwRange.Point(outputMw));
                }
            }
        }
    }

    public bool IsCurved(int setpoint) =>
        setpoint < Problem.Units.Length && (exponentialCharges[setpoint].Count > 0 || caps.Exists(cap => cap.Terms[setpoint].IsCurved));

    public bool NeedsLinearisation(Window window) => Model.HasCurvedTerms || AreCapped(window.Goal);

    public void AddStepTerms(WindowProgram program, Linearisation linearisation, int interval, Span<Parabola> terms) =>
        AddTerms(linearisation, interval, terms, program.CountsCosts, curves: null);

    public void AddBoundTerms(Lagrangian lagrangian, Linearisation linearisation, int interval, Span<Parabola> terms) =>
        AddTerms(linearisation, interval, terms, lagrangian.CountsCosts, lagrangian.Program.Window.CurvesAt(interval));

    public bool IsMet(Window window, IntervalPoint[] points) =>
        !AreCapped(window.Goal) || window.Goal.Loosened == Family.EmissionCaps || window.End < Problem.IntervalCount
        || caps.Index().All(cap => RoomUnder(cap.Index, window.Goal) + MetShare * cap.Item.Tolerance >= points.Sum(cap.Item.AmountAt));

    public Parabola PolynomialCharge(int unit) => polynomialCharges[unit];

    public double OtherCharge(int unit, double outputMw) =>
        exponentialCharges[unit].Count == 0 ? 0 : exponentialCharges[unit].Sum(term => term.At(outputMw));

    public void Quote(PriceSheet sheet, int interval)
    {
        foreach (var (row, tag) in sheet.Program.RowsOf(this, interval))
        {
            var cap = caps[tag.Index];
            var perMass = sheet.Duals.Multiplier(row).Times(-Problem.IntervalHours / cap.MassPerUnit);
            sheet.AddShadowPrice(perMass, price => sheet.Tables.Caps[cap.Pollutant] = price);
        }
    }

    public IEnumerable<Family> FamiliesAt(int end) => end == Problem.IntervalCount && caps.Count > 0 ? [Family.EmissionCaps] : [];

    public Diagnosis Explain(TaggedValue miss, RelaxedPoint nearest)
    {
        var cap = caps[miss.Tag.Index];
        return new Diagnosis(miss.Tag.Interval, ConstraintKind.EmissionCap, [cap.Pollutant], miss.Value * cap.MassPerUnit,
            $"The cleanest schedule emits {miss.Value * cap.MassPerUnit:0.######} more of {cap.Pollutant} "
            + $"than the cap of {cap.Limit * cap.MassPerUnit:0.######}.");
    }

    public (ConstraintKind Kind, string? Id) Name(TaggedValue multiplier) =>
        (ConstraintKind.EmissionCap, caps[multiplier.Tag.Index].Pollutant);

    /// <summary>Where a convex curve is least on a range, by bisection on its slope. NaN for any other curve.</summary>
    private static double CleanestMw(EmissionTerm term, MwRange range)
    {
        if (term.LeastQuadratic(range) < 0)
        {
            return double.NaN;
        }

        while (term.SlopeAt(range.LowMw) < 0 && term.SlopeAt(range.HighMw) > 0
            && (range.LowMw + range.HighMw) / 2 is var middleMw && range.DepthOf(middleMw) > Tolerance.ZeroCoefficient)
        {
            range = term.SlopeAt(middleMw) < 0 ? range with { LowMw = middleMw } : range with { HighMw = middleMw };
        }

        return term.SlopeAt(range.HighMw) <= 0 ? range.HighMw : range.LowMw;
    }

    private RowTag TagOf(int cap) => new(this, Problem.IntervalCount - 1, cap);

    /// <summary>Caps apply to the whole horizon only, since emissions in the rest of it might be negative.</summary>
    private bool AreCapped(Goal goal) =>
        caps.Count > 0 && (goal.End == Problem.IntervalCount || goal.Rest is not null)
        && goal.Penalty(Family.EmissionCaps, goal.End - 1) > 0;

    /// <summary>What the rest of the horizon leaves of a cap.</summary>
    private double RoomUnder(int cap, Goal goal) => caps[cap].Limit - (goal.Rest?.Totals[this][cap] ?? 0);

    /// <summary>The exponential charges' Taylor terms, and the curvature of the caps, whose slopes are in their rows.</summary>
    /// <param name="curves">For a bound, which needs the least curvature on each range. Null for that at the centre.</param>
    private void AddTerms(Linearisation linearisation, int interval, Span<Parabola> terms, bool countsCosts, UnitCurve[]? curves)
    {
        double[] capPrices = [.. caps.Select((_, c) => -linearisation.Multipliers.GetValueOrDefault(TagOf(c)))];
        foreach (var (column, unit) in Model.LayoutAt(interval).Units.Index())
        {
            var centreMw = terms[column].CentreMw;
            var range = curves?[column].Range ?? MwRange.Point(centreMw);
            for (var k = 0; k < exponentialCharges[unit].Count && countsCosts; k++)
            {
                var charge = exponentialCharges[unit][k];
                terms[column] =
                    terms[column].Plus(new(centreMw, charge.At(centreMw), charge.SlopeAt(centreMw), charge.LeastQuadratic(range)));
            }

            for (var c = 0; c < capPrices.Length; c++)
            {
                terms[column] = terms[column].Plus(new(centreMw, 0, 0, capPrices[c] * caps[c].Terms[unit].LeastQuadratic(range)));
            }
        }
    }

    private void Charge(EmissionCurve?[] curves, double price)
    {
        for (var i = 0; i < curves.Length; i++)
        {
            var term = EmissionTerm.Of(curves[i], price);
            polynomialCharges[i] = polynomialCharges[i].Plus(new Parabola(0, term.Constant, term.Linear, term.Quadratic));
            if (term.Scale != 0)
            {
                exponentialCharges[i].Add(new EmissionTerm(0, 0, 0, term.Scale, term.Rate));
            }
        }
    }

    /// <summary>The row is divided by the units' median slope, so that one MW moves it by about one.</summary>
    private Cap CapOf(string pollutant, EmissionCurve?[] curves, double capMass)
    {
        double[] slopes =
        [
            .. Scenario.Units.Select((unit, i) => Math.Abs(EmissionTerm.Of(curves[i], 1).SlopeAt(0.25 * unit.MinMw + 0.75 * unit.MaxMw)))
                .Where(slope => slope > 0).Order(),
        ];
        var typicalSlope = slopes.Length > 0 ? slopes[slopes.Length / 2] : 1;
        var massPerUnit = typicalSlope * Problem.IntervalHours;
        var toleranceMass = Tolerances.EmissionCapFraction * Math.Max(1, Math.Abs(capMass));
        var terms = Array.ConvertAll(curves, curve => EmissionTerm.Of(curve, 1 / typicalSlope));
        return new Cap(pollutant, terms, capMass / massPerUnit, massPerUnit, toleranceMass / massPerUnit);
    }

    /// <summary>A cap as the row Σ Terms[unit](P) ≤ Limit over all intervals.</summary>
    /// <param name="MassPerUnit">The mass that one unit of the row stands for.</param>
    /// <param name="Tolerance">The excess that the checker allows.</param>
    private sealed record Cap(string Pollutant, EmissionTerm[] Terms, double Limit, double MassPerUnit, double Tolerance)
    {
        public double AmountAt(IntervalPoint point) => point.Layout.Units.Sum(unit => Terms[unit].At(point.OutputMw[unit]));
    }
}
