namespace Dispatch.Formats.Tables;

/// <summary>The tables into which a result divides, in the order of a workbook's sheets.</summary>
public enum ResultTable
{
    Summary,
    Units,
    Intervals,
    Storage,
    Reserves,
    Buses,
    Lines,
    Contingencies,

    /// <summary>Diagnosis, violations and warnings.</summary>
    Findings,
    SwarmRuns,
}
