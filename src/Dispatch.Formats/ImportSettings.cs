using Dispatch.Formats.Tables.Columns;

namespace Dispatch.Formats;

/// <summary><see cref="ImportOptions"/> once checked.</summary>
internal sealed record ImportSettings(
    string? Name, DcModel DcModel, QuadraticLetter? Quadratic, double? LossBaseMva, DecimalMark? DecimalMark, ColumnMap Columns)
{
    public static ImportSettings From(ImportOptions options, ImportLog log)
    {
        if (options.LossBaseMva is { } baseMva && !(baseMva > 0 && double.IsFinite(baseMva)))
        {
            log.Fault("?lossBaseMva", $"The option lossBaseMva must be above 0, and is {baseMva}.");
        }

        return new(
            string.IsNullOrWhiteSpace(options.Name) ? null : options.Name,
            Choice<DcModel>("dcModel", options.DcModel, log) ?? DcModel.Matpower,
            Choice<QuadraticLetter>("quadratic", options.Quadratic, log),
            options.LossBaseMva,
            Choice<DecimalMark>("decimalMark", options.DecimalMark, log),
            new ColumnMap(options.Columns ?? [], log));
    }

    private static T? Choice<T>(string option, string? given, ImportLog log)
        where T : struct, Enum
    {
        if (string.IsNullOrWhiteSpace(given))
        {
            return null;
        }

        var names = Enum.GetNames<T>();
        if (Array.Find(names, name => name.Equals(given.Trim(), StringComparison.OrdinalIgnoreCase)) is { } match)
        {
            return Enum.Parse<T>(match);
        }

        log.Fault($"?{option}", $"The option {option} is {string.Join(" or ", names).ToLowerInvariant()}, not {ImportLog.Quote(given)}.");
        return null;
    }
}

internal enum DcModel
{
    /// <summary>Susceptance 1/(x·tap), with phase shifts.</summary>
    Matpower,

    /// <summary>Susceptance x/(r² + x²), without taps or shifts.</summary>
    PowerModels,
}

/// <summary>Which of the cost columns a, b and c multiplies P².</summary>
internal enum QuadraticLetter
{
    A,
    C,
}

internal enum DecimalMark
{
    Point,
    Comma,
}
