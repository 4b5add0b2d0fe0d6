using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.BranchAndBound.Curves;

internal enum Direction
{
    Down = -1,
    Up = 1,
}

/// <summary>A closed range of allowed output on which one formula gives the cost. It may be a single point.</summary>
internal readonly struct Segment
{
    /// <summary>A valve point this close to an output is at it.</summary>
    public const double SameMw = 1e-9;

    public Segment(in CostPiece piece, double fromMw, double toMw)
    {
        (Piece, FromMw, ToMw) = (piece, fromMw, toMw);
        if (piece.HasRipple)
        {
            PeriodMw = Math.PI / piece.Frequency;
            RippleAtFrom = RippleAt(fromMw, Direction.Up);
            RippleAtTo = RippleAt(toMw, Direction.Down);
        }
    }

    public CostPiece Piece { get; }

    public double FromMw { get; }

    public double ToMw { get; }

    /// <summary>The distance between valve points.</summary>
    public double PeriodMw { get; }

    /// <summary>The ripple and its slope into the segment, kept since most answers lie at an end or a valve point and need no sine.</summary>
    public (double Height, double Slope) RippleAtFrom { get; }

    public (double Height, double Slope) RippleAtTo { get; }

    public bool IsFlat => Piece is { Quadratic: 0, HasRipple: false };

    public double End(Direction direction) => direction == Direction.Up ? ToMw : FromMw;

    public double Clamp(double outputMw) => outputMw < FromMw ? FromMw : outputMw > ToMw ? ToMw : outputMw;

    public double SmoothCost(double outputMw) => (Piece.Quadratic * outputMw + Piece.Linear) * outputMw + Piece.Constant;

    public double Cost(double outputMw) => Piece.CostPerHour(outputMw);

    public double ValvePoint(double index) => Piece.FromMw + index * PeriodMw;

    /// <summary>The index of the valve point that begins the arch into which a move from this output leads.</summary>
    public double ArchAt(double outputMw, Direction direction) =>
        Math.Floor((outputMw + (int)direction * SameMw - Piece.FromMw) / PeriodMw);

    /// <summary>The next valve point or end.</summary>
    public double NextKink(double outputMw, Direction direction)
    {
        if (!Piece.HasRipple)
        {
            return End(direction);
        }

        var valveMw = ValvePoint(ArchAt(outputMw, direction) + (direction == Direction.Up ? 1 : 0));
        return (End(direction) - valveMw) * (int)direction > SameMw ? valveMw : End(direction);
    }

    /// <summary>The first and second derivative of the cost, on the side to which the direction leads.</summary>
    public (double Slope, double Curvature) Derivatives(double outputMw, Direction direction)
    {
        var (height, slope) = Piece.HasRipple ? RippleAt(outputMw, direction) : default;
        return (2 * Piece.Quadratic * outputMw + Piece.Linear + slope, 2 * Piece.Quadratic - Piece.Frequency * Piece.Frequency * height);
    }

    /// <summary>The output itself, or the end or valve point that lies within a tolerance of it.</summary>
    public double Snap(double outputMw, double toleranceMw)
    {
        var endMw = outputMw - FromMw < ToMw - outputMw ? FromMw : ToMw;
        if (outputMw <= FromMw + toleranceMw || outputMw >= ToMw - toleranceMw)
        {
            return endMw;
        }

        var valveMw = Piece.HasRipple ? ValvePoint(Math.Round((outputMw - Piece.FromMw) / PeriodMw)) : endMw;
        return Math.Abs(valveMw - outputMw) <= toleranceMw ? valveMw : outputMw;
    }

    private (double Height, double Slope) RippleAt(double outputMw, Direction direction)
    {
        var (sin, cos) = Math.SinCos(Piece.Frequency * (outputMw - ValvePoint(ArchAt(outputMw, direction))));
        return (Piece.Amplitude * Math.Abs(sin), Piece.Amplitude * Piece.Frequency * cos);
    }
}
