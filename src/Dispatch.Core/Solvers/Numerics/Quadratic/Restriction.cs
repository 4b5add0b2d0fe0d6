namespace Dispatch.Core.Solvers.Numerics.Quadratic;

/// <summary>
/// Keeps numbers of wildly different sizes out of one solve. Vast columns are held in a box about zero, and extreme slopes are capped.
/// A solution that does not touch the box, and leaves the capped segments as their true slopes would, solves the whole program.
/// </summary>
/// <param name="Radius">How far a vast column may move from the value in its range that is nearest to zero.</param>
internal readonly record struct Restriction(double Radius, bool CapsSlopes)
{
    /// <summary>The steepest slope that is kept, as a multiple of the typical one.</summary>
    public const double SteepestSlope = 1 << 12;

    /// <summary>
    /// From this width on, adding a small fill to a column's origin rounds off more than a solution may miss its rows by.
    /// </summary>
    public const double VastWidth = 1 << 20;

    private const double LeastRadius = 1 << 10;
    private const double Growth = 1 << 6;

    /// <summary>The box is several times as large as anything that an equation asks for.</summary>
    public static Restriction For(QuadraticProgram program)
    {
        var radius = LeastRadius;
        foreach (ref readonly var row in program.Rows)
        {
            if (row.Limits.Low == row.Limits.High)
            {
                radius = Math.Max(radius, 4 * Math.Ceiling(Math.Abs(row.Limits.Low)));
            }
        }

        return new Restriction(radius, CapsSlopes: true);
    }

    public Restriction WithLargerBox() => this with { Radius = Growth * Radius };

    public bool IsVast(double width) => width > VastWidth && width > 4 * Radius;

    public (double Low, double High) BoxOf(double origin, double width)
    {
        var centre = Math.Clamp(0, origin, origin + width);
        return (centre - Radius, centre + Radius);
    }
}
