namespace Dispatch.Formats.Tables.Columns;

/// <summary>What a column holds.</summary>
internal enum Field
{
    Id,
    MinMw,
    MaxMw,
    Online,
    Quadratic,
    Linear,
    Constant,
    Amplitude,
    Frequency,
    PreviousMw,
    RampUp,
    RampDown,

    /// <summary>One rate for both directions.</summary>
    Ramp,
    StartupMaxMw,
    ShutdownMaxMw,

    /// <summary>Any number of zones in one cell, such as "210-240; 350-380".</summary>
    Zones,
    ZoneFrom,
    ZoneTo,
    Demand,
    Time,

    /// <summary>Set aside by the user.</summary>
    Ignored,

    // Known only in order to be refused where they would change the meaning of a table.
    Cubic,
    Bus,

    // Letters, which mean different things in different books.
    A,
    B,
    C,
    D,
    E,
    F,
    Alpha,
    Beta,
    Gamma,
}
