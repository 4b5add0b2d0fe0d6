using System.Runtime.InteropServices;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics.Algebra;
using static System.Runtime.Intrinsics.Vector256;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Dispatch.Core.Solvers.Numerics.Quadratic;

internal enum PathOutcome
{
    Reached,
    Infeasible,
    Stalled,
}

/// <summary>
/// Mehrotra's predictor-corrector method. Each part has a fill s and a room t = width − s, with multipliers z and v; the method
/// follows the path s·z = t·v = μ down towards zero while it drives the residuals of the rows to zero.
/// </summary>
internal sealed class InteriorPoint
{
    private const int MaxIterations = 200;
    private const int MaxIdleIterations = 12;
    private const int MostWeakProofs = 4;

    /// <summary>Below this μ the weights lie so far apart that a step may need several solves.</summary>
    private const double RefinedMu = 1e-4;

    /// <summary>A proximal term that keeps the weights of the normal equations within what a double can factorise.</summary>
    private const double FirstDamping = 1e-8;

    private const double MostDamping = 1e-3;

    private readonly StandardForm form;
    private readonly NormalEquations equations;
    private readonly SolveControl control;
    private readonly RowStep rowStep;
    private readonly bool isLinear;

    // By part.
    private readonly double[] price;
    private readonly double[] weight;
    private readonly double[] fillStep;
    private readonly double[] lowStep;
    private readonly double[] highStep;

    // By row, then by column.
    private readonly double[] residual;
    private readonly double[] columnWork;
    private int iterations;
    private int weakProofs;
    private double dualResidual;
    private double damping = FirstDamping;

    /// <summary>The largest miss of a row that the last step should have left.</summary>
    private double promisedResidual = double.PositiveInfinity;

    public InteriorPoint(StandardForm form, NormalEquations equations, SolveControl control)
    {
        this.form = form;
        this.equations = equations;
        this.control = control;
        isLinear = !form.Curvature.AsSpan().ContainsAnyExcept(0);
        Fill = ByPart();
        Room = ByPart();
        LowDual = ByPart();
        HighDual = ByPart();
        price = ByPart();
        weight = ByPart();
        fillStep = ByPart();
        lowStep = ByPart();
        highStep = ByPart();
        Duals = new double[form.Rhs.Length];
        residual = new double[form.Rhs.Length];
        rowStep = new RowStep(form, equations, weight);
        columnWork = new double[form.Matrix.ColumnCount];
        StartOnPath();

        double[] ByPart() => new double[form.Width.Length];
    }

    public double[] Fill { get; }

    public double[] Room { get; }

    public double[] LowDual { get; }

    public double[] HighDual { get; }

    public double[] Duals { get; }

    public double Mu { get; private set; }

    /// <summary>The largest miss of a row.</summary>
    public double PrimalResidual { get; private set; }

    /// <summary>
    /// What the multipliers prove that the rows must be missed by in all, in the program's units; not positive if nothing.
    /// </summary>
    private double ProvenMiss { get; set; }

    /// <summary>Goes on until μ and the residuals are within the target.</summary>
    public PathOutcome Follow(double target)
    {
        var best = double.PositiveInfinity;
        var idle = 0;
        for (; iterations < MaxIterations && idle < MaxIdleIterations; iterations++)
        {
            control.ThrowIfStopped();
            Measure();
            // A proof grows stronger for a few steps, and one that never passes what the rows forgive is a near miss.
            if (ProvenMiss > Tolerance.SamePoint && (ProvenMiss > ForgivenMiss() || ++weakProofs > MostWeakProofs))
            {
                return PathOutcome.Infeasible;
            }

            var error = Math.Max(Mu, 0.01 * Math.Max(PrimalResidual, dualResidual));
            if (error <= target)
            {
                return PathOutcome.Reached;
            }

            // A step that misses the rows by far more than it should has lost its lighter columns to rounding.
            if (PrimalResidual > 10 * promisedResidual + 1e-11)
            {
                damping = Math.Min(MostDamping, 30 * damping);
            }

            // Far from the end, μ may rightly stand still or grow: the prices are then climbing to where they belong.
            if (error < 0.9 * best || Mu is > 1e-6 and < 1e30)
            {
                best = error;
                idle = 0;
            }
            else
            {
                idle++;
            }

            if (!Step())
            {
                break;
            }
        }

        // The last step may have left the rows, and the caller judges the point by its residual.
        Measure();
        return PathOutcome.Stalled;
    }

    private static Span<Lanes> Wide(double[] values) => MemoryMarshal.Cast<double, Lanes>(values.AsSpan());

    /// <summary>With all row multipliers zero, puts each part where slope = μ/s − μ/t.</summary>
    private void StartOnPath()
    {
        var mu = 0.0;
        for (var k = 0; k < Fill.Length; k++)
        {
            mu += form.Width[k] * (1 + Math.Abs(form.Slope[k] - form.ExpectedPrice(k))) / Fill.Length;
        }

        for (var k = 0; k < Fill.Length; k++)
        {
            var width = form.Width[k];
            var slope = form.Slope[k] + form.Curvature[k] * form.Width[k] / 2 - form.ExpectedPrice(k);
            var tilt = Math.Abs(slope) * width / (2 * mu);
            var near = width / (1 + tilt + Math.Sqrt(1 + tilt * tilt));
            Fill[k] = slope > 0 ? near : width - near;
            Room[k] = slope > 0 ? width - near : near;
            LowDual[k] = mu / Fill[k];
            HighDual[k] = mu / Room[k];
        }
    }

    /// <summary>Works out the residuals, μ, the weights, and Farkas's test: rhs·y − Σ width·max(0, price) &gt; 0 has no solution.</summary>
    private void Measure()
    {
        form.Rhs.CopyTo(residual, 0);
        form.SubtractActivity(Fill, columnWork, residual);
        form.SpreadPrices(Duals, columnWork, price);
        Span<Lanes> s = Wide(Fill), t = Wide(Room), z = Wide(LowDual), v = Wide(HighDual), p = Wide(price), d = Wide(weight);
        Span<Lanes> slope = Wide(form.Slope), curvature = Wide(form.Curvature), width = Wide(form.Width);
        Lanes products = default, worst = default, reach = default;
        for (var k = 0; k < s.Length; k++)
        {
            products += s[k] * z[k] + t[k] * v[k];
            reach += width[k] * MaxNative(p[k], Lanes.Zero);
            worst = MaxNative(worst, Abs(slope[k] + curvature[k] * s[k] - p[k] - z[k] + v[k]));
            var both = s[k] * t[k];
            d[k] = both / ((curvature[k] + Create(damping)) * both + z[k] * t[k] + v[k] * s[k]);
        }

        var largestDual = DenseKernels.LargestMagnitude(Duals);
        Mu = Sum(products) / (2 * Fill.Length);
        PrimalResidual = DenseKernels.LargestMagnitude(residual);
        dualResidual = Largest(worst) / (1 + largestDual);
        var proof = DenseKernels.Dot(form.Rhs, Duals) - Sum(reach) * (1 + 10 * Tolerance.SumRounding);
        ProvenMiss = largestDual > 0 ? proof / largestDual * form.ValueScale : 0;
    }

    /// <summary>Twice what the rows forgive, weighed as in the proof.</summary>
    private double ForgivenMiss() =>
        2 * form.ValueScale * Duals.Zip(form.Forgiven, (dual, forgiven) => Math.Abs(dual) * forgiven).Sum()
        / DenseKernels.LargestMagnitude(Duals);

    private bool Step()
    {
        form.SumByColumn(weight, columnWork);
        equations.Factorise(columnWork, control);
        Array.Clear(lowStep);
        Array.Clear(highStep);
        var (primal, dual) = FindDirection(allowedMiss: null);
        var shrink = MuAfter(primal, dual) / Mu;

        // If μ ran ahead of the residual, the parts that must still move to meet the rows would be frozen at their bounds.
        var least = Math.Min(Mu, 1e-3 * PrimalResidual);
        AimAt(Math.Max(least, Mu * Math.Clamp(shrink * shrink * shrink, 1e-6, 1)), Math.Min(primal, dual) < 0.1 ? primal * dual : 1);
        (primal, dual) = FindDirection(Mu < RefinedMu ? 0.01 * PrimalResidual + 1e-12 : null);
        if (!double.IsFinite(DenseKernels.Dot(fillStep, lowStep)))
        {
            return false;
        }

        var fraction = Math.Max(0.99, 1 - shrink * 0.1 - 1e-4);
        promisedResidual = (1 - fraction * primal) * PrimalResidual;
        DenseKernels.AddScaled(Fill, fraction * primal, fillStep);
        DenseKernels.AddScaled(Room, -fraction * primal, fillStep);
        DenseKernels.AddScaled(LowDual, fraction * dual, lowStep);
        DenseKernels.AddScaled(HighDual, fraction * dual, highStep);
        DenseKernels.AddScaled(Duals, fraction * dual, rowStep.Duals);
        return true;
    }

    /// <summary>Turns the predictor's steps into the corrector's aims: (μ − Δs·Δz)/s for z, and its like for v.</summary>
    private void AimAt(double mu, double secondOrder)
    {
        Span<Lanes> s = Wide(Fill), t = Wide(Room), ds = Wide(fillStep), dz = Wide(lowStep), dv = Wide(highStep);
        for (var k = 0; k < s.Length; k++)
        {
            dz[k] = (Create(mu) - secondOrder * ds[k] * dz[k]) / s[k];
            dv[k] = (Create(mu) + secondOrder * ds[k] * dv[k]) / t[k];
        }
    }

    /// <summary>
    /// Newton's direction towards the aims left in the multipliers' steps, and the longest steps along it that stay inside.
    /// </summary>
    private (double Primal, double Dual) FindDirection(double? allowedMiss)
    {
        Span<Lanes> s = Wide(Fill), t = Wide(Room), z = Wide(LowDual), v = Wide(HighDual), p = Wide(price), d = Wide(weight);
        Span<Lanes> slope = Wide(form.Slope), curvature = Wide(form.Curvature);
        Span<Lanes> ds = Wide(fillStep), dz = Wide(lowStep), dv = Wide(highStep);
        for (var k = 0; k < s.Length; k++)
        {
            ds[k] = d[k] * (p[k] - slope[k] - curvature[k] * s[k] + dz[k] - dv[k]);
        }

        rowStep.Meet(residual, fillStep, allowedMiss);
        Lanes primalRate = Lanes.One, dualRate = Lanes.One;
        for (var k = 0; k < s.Length; k++)
        {
            var fillRate = ds[k] / s[k];
            var roomRate = ds[k] / t[k];
            dz[k] -= z[k] + z[k] * fillRate;
            dv[k] -= v[k] - v[k] * roomRate;
            primalRate = MaxNative(primalRate, MaxNative(-fillRate, roomRate));
            dualRate = MaxNative(dualRate, -MinNative(dz[k] / z[k], dv[k] / v[k]));
        }

        // Curvature ties the fills to the prices, so then both take the same step.
        var primal = 1 / Largest(primalRate);
        var dual = 1 / Largest(dualRate);
        return isLinear ? (primal, dual) : (Math.Min(primal, dual), Math.Min(primal, dual));
    }

    private double MuAfter(double primal, double dual)
    {
        Span<Lanes> s = Wide(Fill), t = Wide(Room), z = Wide(LowDual), v = Wide(HighDual);
        Span<Lanes> ds = Wide(fillStep), dz = Wide(lowStep), dv = Wide(highStep);
        Lanes products = default;
        for (var k = 0; k < s.Length; k++)
        {
            products += (s[k] + primal * ds[k]) * (z[k] + dual * dz[k]) + (t[k] - primal * ds[k]) * (v[k] + dual * dv[k]);
        }

        return Sum(products) / (2 * Fill.Length);
    }

    private static double Largest(Lanes values)
    {
        var largest = values[0];
        for (var lane = 1; lane < Lanes.Count; lane++)
        {
            largest = Math.Max(largest, values[lane]);
        }

        return largest;
    }
}
