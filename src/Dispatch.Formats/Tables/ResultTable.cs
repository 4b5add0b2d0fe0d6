namespace Dispatch.Formats.Tables;

/// <summary>The tables into which a result divides, in the order of a workbook's sheets.</summary>
public enum ResultTable
{
    Summary,

    /// <summary>Outputs alone, with a row for each unit and a column for each interval.</summary>
    Schedule,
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
