namespace Dispatch.Core.Model;

/// <summary>Every decision of a dispatch. Indices follow the request's order; a system without a network is the single bus 0.</summary>
/// <param name="OutputMw">[interval][unit].</param>
internal sealed record Schedule(double[][] OutputMw)
{
    /// <summary>[interval][store], discharge positive. Null for all zero, as are the others.</summary>
    public double[][]? StorageMw { get; init; }

    /// <summary>[interval][reserve][unit].</summary>
    public double[][][]? ReserveMw { get; init; }

    /// <summary>[interval][bus].</summary>
    public double[][]? UnservedMw { get; init; }

    /// <summary>[interval][bus].</summary>
    public double[][]? SurplusMw { get; init; }
}
