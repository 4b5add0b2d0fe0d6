using System.Globalization;
using System.Text.RegularExpressions;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Formats.Tables.Columns;
using Dispatch.Formats.Tables.Sheets;
using Part = Dispatch.Formats.Tables.Import.LossLayout.Part;

namespace Dispatch.Formats.Tables.Import;

/// <summary>Reads Kron's loss coefficients: a square of numbers with a row and a column for each unit, and optionally b0 and b00.</summary>
internal sealed partial class LossTable(IReadOnlyList<Sheet> sheets, ImportSettings settings, ImportLog log)
{
    private readonly Dictionary<Sheet, NumberReader> numbers =
        sheets.ToDictionary(sheet => sheet, sheet => new NumberReader(sheet, sheet.Cells, settings.DecimalMark, log));

    public static bool IsTitle(string text) => LossName().IsMatch(Heading.Key(text));

    public static bool IsNamedSo(Sheet sheet) =>
        (LossLayout.PartNamed(sheet.Name) is not null || IsTitle(sheet.Name)) && sheet.Rows.Any(NumberReader.HasNumber);

    /// <summary>Roughly a square of numbers, many of them below 1.</summary>
    public static bool Resembles(Sheet sheet)
    {
        var counts = sheet.Rows.Select(row => row.Cells.Count(NumberReader.IsNumber)).ToList();
        var small =
            sheet.Cells.Count(cell => NumberText.Parse(cell.Text) is var number && Math.Abs(number.WithComma ?? number.WithPoint ?? 1) < 1);
        return counts.Count(count => count > 1) is var rows and > 1 && Math.Abs(rows - counts.Max()) <= 2 && 3 * small > counts.Sum();
    }

    public SystemDraft AddTo(SystemDraft draft)
    {
        List<string> ids = [.. draft.System.Units.Select(unit => unit.Id)];
        if ((long)ids.Count * Math.Max(ids.Count, sheets.Sum(sheet => sheet.Rows.Count)) > CellBudget.MaxCells)
        {
            throw new ImportException(
                sheets[0].Place(), $"A B matrix in a table has at most {CellBudget.MaxCells:N0} cells.", FaultKind.TooLarge);
        }

        var layout = new LossLayout(sheets, ids, log);
        var (rows, b0, b00) = (layout[Part.Matrix], layout[Part.B0], layout[Part.B00]);
        if (draft.System.Losses is not null)
        {
            log.Fault(sheets[0].Place(), "The system has its own losses, and this table gives them again.");
            return draft;
        }

        var baseMva = ReadBase(layout);
        RefuseScale(layout);
        if (!HasShape(rows, ids.Count) || !HasCount(b0, "b0", ids.Count) || !HasCount(b00, "b00", 1))
        {
            return draft;
        }

        // A matrix that is labelled along one side only has the same order along the other.
        var header = layout[Part.Text].LastOrDefault(text =>
            text.Sheet == rows[0].Sheet && text.Values[0].Row < rows[0].Values[0].Row && text.Values.Count - ids.Count is 0 or 1);
        var byRow = Order(rows[0].Sheet, [.. rows.Select(row => row.Label).OfType<Cell>().Where(NamesRow)], ids);
        var byColumn = Order(rows[0].Sheet, [.. header?.Values.TakeLast(ids.Count) ?? []], ids);
        var rowOf = byRow ?? byColumn ?? [.. Enumerable.Range(0, ids.Count)];
        var columnOf = byColumn ?? rowOf;
        var linear = b0.SelectMany(ReadAll).ToList();
        var losses = new Losses
        {
            BaseMva = baseMva,
            B = [.. rowOf.Select(row => ReadAll(rows[row])).Select(values => Array.ConvertAll(columnOf, column => values[column]))],
            B0 = b0.Count > 0 ? Array.ConvertAll(columnOf, column => linear[column]) : null,
            B00 = b00.SelectMany(ReadAll).SingleOrDefault() / (b00.Any(IsInMw) ? baseMva : 1),
        };
        return !double.IsFinite(losses.B.Sum(row => row.Sum()) + linear.Sum() + losses.B00 + baseMva)
            ? draft
            : new SystemDraft(draft.System with { Losses = losses }, path => path switch
            {
                ["losses", "b", var i, var j] => rows[0].Sheet.Place(rows[rowOf[Index(i)]].Values[columnOf[Index(j)]]),
                ["losses", ..] => rows[0].Place,
                _ => draft.Locate(path),
            });

        bool NamesRow(Cell label) => ids.Contains(label.Text) || LossLayout.PartNamed(label.Text) is null;
    }

    private static int Index(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Books often give the constant term in MW beside a matrix in per-unit values.</summary>
    private static bool IsInMw(LossCells cells) => Heading.Split(cells.Label?.Text ?? "").UnitOfMeasure == "mw";

    private List<double> ReadAll(LossCells cells) => [.. cells.Values.Select(cell => numbers[cells.Sheet].Read(cell, "This coefficient"))];

    private bool HasShape(IReadOnlyList<LossCells> rows, int unitCount)
    {
        if (rows.Count != unitCount)
        {
            log.Fault(
                rows.Count > 0 ? rows[Math.Min(unitCount, rows.Count - 1)].Place : sheets[0].Place(),
                $"The B matrix has {rows.Count} rows, and needs one for each of the {unitCount} units. "
                + "Any other row needs its label: b0, b00 or baseMva.");
            return false;
        }

        return rows.Aggregate(true, (fits, row) => HasCount([row], "This row of the B matrix", unitCount) && fits);
    }

    private bool HasCount(IReadOnlyList<LossCells> runs, string subject, int needed)
    {
        var count = runs.Sum(run => run.Values.Count);
        if (runs.Count > 0 && count != needed)
        {
            log.Fault(runs[0].Place, $"{subject} has {count} numbers, and needs {needed}. Write 0 where there is none.");
        }

        return runs.Count == 0 || count == needed;
    }

    /// <summary>For each unit, the position of its label.</summary>
    /// <returns>Null where the labels are not the units' ids.</returns>
    private int[]? Order(Sheet sheet, List<Cell> labels, List<string> ids)
    {
        var texts = labels.ConvertAll(label => label.Text);
        var missing = ids.Except(texts).ToList();
        if (missing.Count == 0)
        {
            return [.. ids.Select(id => texts.IndexOf(id))];
        }

        if (texts.Intersect(ids).Any() && !labels.TrueForAll(NumberReader.IsNumber))
        {
            var stray = labels.FirstOrDefault(label => !ids.Contains(label.Text), labels[^1]);
            log.Fault(
                sheet.Place(stray),
                $"The B matrix is labelled by unit, but has no label {ImportLog.Quote(missing[0])}. This one is {stray.Quoted}.");
        }
        else if (labels.Count > 0 && !labels.TrueForAll(NumberReader.IsNumber))
        {
            log.Warn(
                "lossLabels",
                sheet.Place(labels[0]),
                "These labels are not the units' ids, so the B matrix is taken in the order of the units.");
        }

        return null;
    }

    /// <summary>The same numbers give losses 100 times apart on the two usual bases, so there is no default.</summary>
    private double ReadBase(LossLayout layout)
    {
        var stated = layout[Part.BaseMva].Select(row => numbers[row.Sheet].Read(row.Values[0], "The base"))
            .Concat(layout.Words.Select(word => word.Cell.Text).Concat(sheets.Select(sheet => sheet.Name)).Select(BaseIn).OfType<double>());
        var bases = stated.Concat(settings.LossBaseMva is { } option ? [option] : []).Distinct().ToList();
        if (bases is [var only])
        {
            return only;
        }

        var place = layout[Part.BaseMva].Concat(layout[Part.Matrix]).FirstOrDefault()?.Place ?? sheets[0].Place();
        if (bases.Count == 0)
        {
            log.Ask(
                place,
                "The B matrix does not state its base. Add a row 'baseMva, 100' for per-unit values or 'baseMva, 1' for values per MW, "
                + "or set the option lossBaseMva.",
                "lossBaseMva",
                new ImportCandidate("Per unit on 100 MVA", "100"),
                new ImportCandidate("Per MW", "1"));
        }
        else
        {
            var listed = string.Join(" and ", bases);
            log.Fault(place, $"The B matrix has more than one base, {listed} MVA, from its sheet or the option lossBaseMva.");
        }

        return double.NaN;
    }

    private static double? BaseIn(string text) => StatedBase().Match(text) is { Success: true } match
        ? match.Groups["mva"].Success ? Index(match.Groups["mva"].Value) : 1
        : null;

    /// <summary>Papers print "B × 10⁻⁴" both for values that need the factor and for values that have had it.</summary>
    private void RefuseScale(LossLayout layout)
    {
        foreach (var (sheet, cell) in layout.Words.Where(word => Scale().IsMatch(word.Cell.Text)))
        {
            log.Fault(
                sheet.Place(cell), $"{cell.Quoted} suggests that the coefficients are scaled. Write them out in full, and remove this.");
        }
    }

    [GeneratedRegex("loss|kron|^bmat|^bcoef")]
    private static partial Regex LossName();

    [GeneratedRegex(
        @"(?<![0-9.,])(?<mva>[1-9][0-9]{0,4})[ -]?MVA\b|\bbase ?MVA ?[=:]? ?(?<mva>[1-9][0-9]{0,4})(?![0-9.,])"
        + @"|\bper MW\b|\b1/MW\b|MW⁻¹|MW\^-1",
        RegexOptions.IgnoreCase)]
    private static partial Regex StatedBase();

    [GeneratedRegex(
        @"\b10 ?(\^|\*\*|[⁻²³⁴⁵⁶])|(\bx|[×*]) ?10 ?[-−–] ?[0-9]|(?<![\w.])1[eE][-+]?[0-9]"
        + @"|(\bx|[×*]) ?(1[eE]|0[.,]0|100)|(\bin |[(\[])%|^(scale|factor|multiplier)\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex Scale();
}
