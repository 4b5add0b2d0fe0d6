using System.Globalization;
using System.Text.RegularExpressions;

namespace Dispatch.Formats.Tables.Columns;

internal enum Dimension
{
    Power,
    PowerPerTime,
    MoneyPerHour,
    MoneyPerEnergy,
    MoneyPerPowerSquared,
    PerPower,
    Fraction,
    HeatRate,
    MoneyPerHeat,
}

/// <summary>A unit of measure in a heading. The factor to the model's unit is a fraction, so that 150,000 kW is exactly 150 MW.</summary>
internal sealed partial record Measure(Dimension Dimension, double Multiplier = 1, double Divisor = 1)
{
    private const string Hour = "(?:h|hr|hour)";
    private const string Money =
        @"(?:(?:us|[acr]|nz)?\$|usd|eur|euro|gbp|chf|jpy|cny|rmb|inr|rs|aud|cad|nzd|brl|zar|krw|sek|nok|dkk|pln|czk|money)";

    public double Convert(double value) => value * Multiplier / Divisor;

    /// <param name="key">As <see cref="Heading.Key"/> gives it.</param>
    public static Measure? Parse(string key)
    {
        if (PowerPattern().Match(key) is { Success: true } power)
        {
            var (multiplier, divisor) = power.Groups["prefix"].Value switch { "k" => (1, 1000), "g" => (1000, 1), _ => (1, 1) };
            var count = power.Groups["count"].Success ? int.Parse(power.Groups["count"].Value, CultureInfo.InvariantCulture) : 1;
            return power.Groups["time"].Success
                ? new(Dimension.PowerPerTime, multiplier * (power.Groups["time"].Value[0] == 'm' ? 60 : 1), divisor * count)
                : new(Dimension.Power, multiplier, divisor);
        }

        if (MoneyPattern().Match(key) is { Success: true } money)
        {
            var perMw = money.Groups["prefix"].Value == "k" ? 1000 : 1;
            return !money.Groups["prefix"].Success ? new(Dimension.MoneyPerHour)
                : money.Groups["square"].Success ? new(Dimension.MoneyPerPowerSquared, perMw * perMw)
                : new(Dimension.MoneyPerEnergy, perMw);
        }

        return key is "radpermw" or "1permw" or "mw1" or "rad" ? new(Dimension.PerPower) : null;
    }

    /// <summary>Units that say something only of a field that needs them. Pmin in p.u. is no Pmin, and must stay unknown.</summary>
    public static Measure? Parse(string key, Field field) => (DimensionOf(field), key) switch
    {
        (Dimension.Fraction, "pu") => new(Dimension.Fraction),
        (Dimension.Fraction, "%") => new(Dimension.Fraction, Divisor: 100),
        (Dimension.HeatRate, "btuperkwh") => new(Dimension.HeatRate),
        (Dimension.HeatRate, "mmbtupermwh") => new(Dimension.HeatRate, 1000),
        (Dimension.MoneyPerHeat, "$permmbtu" or "permmbtu") => new(Dimension.MoneyPerHeat),
        _ => Parse(key),
    };

    /// <returns>Null for a field that is not a quantity, or whose meaning is still open.</returns>
    public static Dimension? DimensionOf(Field field) => field switch
    {
        Field.MinMw or Field.MaxMw or Field.PreviousMw or Field.StartupMaxMw or Field.ShutdownMaxMw or Field.Demand
            or Field.Zones or Field.ZoneFrom or Field.ZoneTo or Field.NominalMw => Dimension.Power,
        Field.RampUp or Field.RampDown or Field.Ramp => Dimension.PowerPerTime,
        Field.Constant or Field.Amplitude or Field.StandByCost => Dimension.MoneyPerHour,
        Field.Linear or Field.VariableCost => Dimension.MoneyPerEnergy,
        Field.Quadratic => Dimension.MoneyPerPowerSquared,
        Field.Frequency => Dimension.PerPower,
        Field.MinFraction or Field.MaxFraction or Field.RampUpFraction or Field.RampDownFraction or Field.StartupFraction
            or Field.ShutdownFraction or Field.OutputFraction => Dimension.Fraction,
        Field.AverageHeatRate or Field.IncrementalHeatRate => Dimension.HeatRate,
        Field.FuelPrice => Dimension.MoneyPerHeat,
        _ => null,
    };

    public static string Examples(Dimension dimension) => dimension switch
    {
        Dimension.Power => "MW, kW or GW",
        Dimension.PowerPerTime => "MW/h or MW/min",
        Dimension.MoneyPerHour => "money per hour, such as $/h",
        Dimension.MoneyPerEnergy => "money per MWh, such as $/MWh",
        Dimension.MoneyPerPowerSquared => "money per MW² and hour, such as $/MW²h",
        Dimension.Fraction => "p.u. or %",
        Dimension.HeatRate => "BTU/kWh or MMBTU/MWh",
        Dimension.MoneyPerHeat => "money per MMBTU",
        _ => "rad/MW",
    };

    [GeneratedRegex($"^(?:in|per)?(?<prefix>[kmg])w(?:e|el)?(?:per(?<count>[1-9][0-9]?)?(?<time>{Hour}|min|minutes?))?$")]
    private static partial Regex PowerPattern();

    [GeneratedRegex($"^(?=.)(?:in)?{Money}?(?:(?:per)?{Hour})?(?:(?:per)?(?<prefix>[km])w{Hour}?(?<square>2)?(?:(?:per)?{Hour})?)?$")]
    private static partial Regex MoneyPattern();
}
