namespace Dispatch.Formats;

/// <summary>What a file cannot say for itself. The choices are text in any letter case, and the importer checks them.</summary>
public sealed record ImportOptions
{
    /// <summary>The system's name, in place of the one in the file or the file's own.</summary>
    public string? Name { get; init; }

    /// <summary>For MATPOWER files: matpower (the default), or powermodels for susceptance x/(r² + x²) without taps or shifts.</summary>
    public string? DcModel { get; init; }

    /// <summary>For tables with cost columns a, b and c: the one that multiplies P², a or c.</summary>
    public string? Quadratic { get; init; }

    /// <summary>For a B matrix that does not state its base: 100 for the usual per-unit values, or 1 for values per MW.</summary>
    public double? LossBaseMva { get; init; }

    /// <summary>For tables whose numbers leave it open, as 1,250 does: point or comma.</summary>
    public string? DecimalMark { get; init; }

    /// <summary>For tables: what headings mean, each as HEADING=FIELD, such as "Actual load=demandMw".</summary>
    public IReadOnlyList<string>? Columns { get; init; }
}
