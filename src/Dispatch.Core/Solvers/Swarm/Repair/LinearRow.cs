namespace Dispatch.Core.Solvers.Swarm.Repair;

/// <summary>Coefficients·x ≤ BoundMw, or equal to it. Rows are pooled, so the coefficients may run on past the variables in use.</summary>
internal sealed class LinearRow(int capacity)
{
    public double[] Coefficients { get; } = new double[capacity];

    public double BoundMw { get; set; }

    public bool IsEquality { get; init; }

    /// <summary>The projection's work space: the row's Lagrange multiplier.</summary>
    public double Multiplier { get; set; }

    /// <summary>The projection's work space: Coefficients·x − BoundMw.</summary>
    public double ResidualMw { get; set; }
}
