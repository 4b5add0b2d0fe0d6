using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.SingleBus.Curves;

/// <summary>A closed range of allowed output on which one formula gives the cost. It may be a single point.</summary>
internal readonly record struct OperatingRange(double FromMw, double ToMw, double Quadratic, double Linear, double Constant, Ripple? Ripple)
{
    public bool IsFlat => Quadratic == 0 && Ripple is null;

    public bool IsConvex => 2 * Quadratic >= (Ripple?.FootSlope * Ripple?.Frequency ?? 0);

    /// <summary><see cref="Tolerance.SamePoint"/>, widened for an output too large to be held so finely.</summary>
    public static double SameMwAt(double outputMw) => Tolerance.SamePoint + Tolerance.Rounding * Math.Abs(outputMw);

    public static OperatingRange Of(in CostPiece piece, double fromMw, double toMw) => new(
        fromMw, toMw, piece.Quadratic, piece.Linear, piece.Constant,
        piece.HasRipple ? new Ripple(piece.Amplitude, piece.Frequency, piece.RippleOriginMw, fromMw, toMw) : null);

    /// <summary>The same cost on a part of the range.</summary>
    public OperatingRange Cut(double fromMw, double toMw) => fromMw == FromMw && toMw == ToMw ? this : this with
    {
        FromMw = fromMw,
        ToMw = toMw,
        Ripple = Ripple is null ? null : new Ripple(Ripple.Amplitude, Ripple.Frequency, Ripple.OriginMw, fromMw, toMw),
    };

    public double End(Direction direction) => direction == Direction.Up ? ToMw : FromMw;

    public bool Contains(double outputMw) => outputMw >= FromMw && outputMw <= ToMw;

    public double Clamp(double outputMw) => outputMw < FromMw ? FromMw : outputMw > ToMw ? ToMw : outputMw;

    public double SmoothCost(double outputMw) => (Quadratic * outputMw + Linear) * outputMw + Constant;

    public double Cost(double outputMw) => SmoothCost(outputMw) + (Ripple?.Height(outputMw) ?? 0);

    /// <summary>The sum of the sizes of the cost's terms, to which its rounding is proportional.</summary>
    public double GrossCost(double outputMw) =>
        (Math.Abs(Quadratic * outputMw) + Math.Abs(Linear) + (Ripple?.FootSlope ?? 0)) * Math.Abs(outputMw) + Math.Abs(Constant);

    /// <summary>The next valve point or end.</summary>
    public double NextKink(double outputMw, Direction direction)
    {
        if (Ripple is null)
        {
            return End(direction);
        }

        var valveMw = Ripple.ValvePoint(Ripple.ArchAt(outputMw, direction) + (direction == Direction.Up ? 1 : 0));
        return (End(direction) - valveMw) * (int)direction > Tolerance.SamePoint ? valveMw : End(direction);
    }

    /// <summary>The first and second derivative of the cost, on the side to which the direction leads.</summary>
    public (double Slope, double Curvature) Derivatives(double outputMw, Direction direction)
    {
        if (Ripple is null)
        {
            return (2 * Quadratic * outputMw + Linear, 2 * Quadratic);
        }

        var (height, slope) = Ripple.At(outputMw, direction);
        return (2 * Quadratic * outputMw + Linear + slope, 2 * Quadratic - Ripple.Frequency * Ripple.Frequency * height);
    }

    /// <summary>The output itself, or the end or valve point that lies within a tolerance of it.</summary>
    public double Snap(double outputMw, double toleranceMw)
    {
        if (outputMw <= FromMw + toleranceMw || outputMw >= ToMw - toleranceMw)
        {
            return outputMw - FromMw < ToMw - outputMw ? FromMw : ToMw;
        }

        return Ripple?.NearestValvePoint(outputMw) is { } valveMw && Math.Abs(valveMw - outputMw) <= toleranceMw ? valveMw : outputMw;
    }
}
