using Dispatch.Core.Model.Constraints;
using Dispatch.Formats.Tables.Columns;

namespace Dispatch.Formats.Tables.Import;

/// <summary>Reads limits that are fractions of a nominal power, as PyPSA's generators have them, with PyPSA's defaults.</summary>
internal static class NominalPower
{
    public static readonly Field[] Fields =
    [
        Field.NominalMw, Field.MinFraction, Field.MaxFraction, Field.RampUpFraction, Field.RampDownFraction, Field.StartupFraction,
        Field.ShutdownFraction, Field.StandByCost, Field.Active, Field.Committable, Field.Extendable, Field.Sign,
    ];

    /// <summary>Products are rounded to this many decimals of a MW, so that 0.07 of 100 MW is 7 MW.</summary>
    private const int Decimals = 9;

    /// <summary>Beside a maximum in MW, a nominal power is some other figure.</summary>
    public static bool IsIn(Table table) => table.Has(Field.NominalMw) && !table.Has(Field.MaxMw);

    public static (double MinMw, double MaxMw) Limits(UnitCells unit, ImportLog log)
    {
        if (unit.Optional(Field.Sign) is not (null or 1))
        {
            log.Fault(unit.PlaceOf(Field.Sign), "Only a sign of 1 is read. Write a load that bids with a negative p_min_pu.");
        }

        foreach (var (fraction, usual) in new[] { (Field.MinFraction, 0), (Field.MaxFraction, 1) })
        {
            if (unit.Has(fraction) && !unit.IsGiven(fraction))
            {
                log.Warn("emptyLimit", unit.PlaceOf(fraction), $"This fraction of p_nom has no value, and is read as {usual}.");
            }
        }

        var maxMw = Share(unit, Field.MaxFraction) ?? unit.Required(Field.NominalMw);
        return (unit.Optional(Field.MinMw) ?? Share(unit, Field.MinFraction) ?? 0, maxMw);
    }

    /// <summary>Fills in the limits that no column in MW gives. Those of starting and stopping hold only for a committable unit.</summary>
    public static Ramp Complete(Ramp ramp, UnitCells unit) => ramp with
    {
        UpMwPerHour = ramp.UpMwPerHour ?? Share(unit, Field.RampUpFraction),
        DownMwPerHour = ramp.DownMwPerHour ?? Share(unit, Field.RampDownFraction),
        StartupMaxMw = ramp.StartupMaxMw ?? (unit.Flag(Field.Committable) == true ? Share(unit, Field.StartupFraction) : null),
        ShutdownMaxMw = ramp.ShutdownMaxMw ?? (unit.Flag(Field.Committable) == true ? Share(unit, Field.ShutdownFraction) : null),
    };

    public static double? StandByCost(UnitCells unit) => unit.Flag(Field.Committable) == false ? null : unit.Optional(Field.StandByCost);

    /// <summary>Tells of what PyPSA would decide, and a dispatch takes as given.</summary>
    public static void Warn(IReadOnlyList<UnitCells> units, ImportLog log)
    {
        Warn("unitsNotCommitted", Field.Committable, "These units are committable, but are kept online, at their minimum or above");
        Warn("unitsNotExtended", Field.Extendable, "These units are extendable, but keep their p_nom");
        Field[] ramps = [Field.RampUpFraction, Field.RampDownFraction];
        var places = units.SelectMany(unit => ramps.Where(ramp => unit.IsGiven(ramp)), (unit, ramp) => unit.PlaceOf(ramp));
        if (places.FirstOrDefault() is { } place)
        {
            log.Warn("rampsPerHour", place, "Ramp limits are fractions of p_nom for each snapshot, and a snapshot is taken as an hour.");
        }

        void Warn(string code, Field flag, string message) =>
            log.WarnOfAll(code, [.. units.Where(unit => unit.Flag(flag) == true).Select(unit => (unit.PlaceOf(flag), unit.Id))], message);
    }

    private static double? Share(UnitCells unit, Field fraction) =>
        unit.Optional(fraction) is { } share ? Math.Round(share * unit.Required(Field.NominalMw), Decimals) : null;
}
