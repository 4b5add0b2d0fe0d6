using Dispatch.Formats.Tables.Columns;

namespace Dispatch.Formats.Tables.Import;

/// <summary>Gives lettered cost columns their meaning. Some books write a·P² + b·P + c, and as many a + b·P + c·P².</summary>
internal static class CostColumns
{
    private static readonly Field[] Named = [Field.Quadratic, Field.Linear, Field.Constant];
    private static readonly Field[] Latin = [Field.A, Field.B, Field.C];
    private static readonly Field[] Greek = [Field.Alpha, Field.Beta, Field.Gamma];

    public static bool AreIn(Table table) => Named.Concat(Latin).Concat(Greek).Any(table.Has);

    /// <summary>The table's lettered columns that are costs, each as the term that it is.</summary>
    public static List<Column> Lettered(Table table, QuadraticLetter? chosen, ImportLog log)
    {
        if (table.Find(Field.Cubic) is { } cubic)
        {
            log.Fault(table.Sheet.Place(cubic.Title), $"{cubic.Name} would multiply P³. Name the terms quadratic, linear and constant.");
        }

        // Beside other cost columns, letters and Greek letters are usually the coefficients of emissions.
        var letters = table.Has(Field.Linear) && !(table.Has(Field.B) && !table.Has(Field.Quadratic)) ? []
            : Latin.Any(table.Has) ? Latin
            : Greek;
        var terms = letters is [var first, var middle, var last] ? Polynomial(table, first, middle, last, chosen, log) : [];
        return [.. terms, .. ValvePoints(table, log)];
    }

    private static IEnumerable<Column> Polynomial(
        Table table, Field first, Field middle, Field last, QuadraticLetter? chosen, ImportLog log)
    {
        var ends = table.Columns.Where(column => column.Field == first || column.Field == last).ToList();
        var stated = ends.Select(column => LetterStatedBy(column, column.Field == first)).FirstOrDefault(letter => letter is not null);
        if (ends.Count > 0 && (stated ?? chosen) is null)
        {
            log.Ask(
                table.Sheet.Place(ends[0].Title),
                "Columns a, b and c are ambiguous: books disagree on whether a or c multiplies P². Set the option quadratic to a or c, "
                + "put units in the header, as in 'a ($/MW²h)', or name the columns quadratic, linear and constant.",
                "quadratic",
                new ImportCandidate("a·P² + b·P + c", "a"),
                new ImportCandidate("a + b·P + c·P²", "c"));
        }
        else if (stated is not null && chosen is not null && stated != chosen)
        {
            log.Fault(table.Sheet.Place(ends[0].Title), "The units in the header contradict the option quadratic. Leave the option out.");
        }

        var (squared, constant) = (stated ?? chosen) == QuadraticLetter.C ? (last, first) : (first, last);
        return table.Columns
            .Where(column => column.Field == middle || ends.Contains(column))
            .Select(
                column => column.As(column.Field == squared ? Field.Quadratic : column.Field == constant ? Field.Constant : Field.Linear));
    }

    private static QuadraticLetter? LetterStatedBy(Column column, bool isFirst) => column.Measure?.Dimension switch
    {
        Dimension.MoneyPerPowerSquared => isFirst ? QuadraticLetter.A : QuadraticLetter.C,
        Dimension.MoneyPerHour => isFirst ? QuadraticLetter.C : QuadraticLetter.A,
        _ => null,
    };

    /// <summary>The ripple is |e·sin(f·…)| in most papers and |d·sin(e·…)| in the rest. All three letters are something else.</summary>
    private static Column[] ValvePoints(Table table, ImportLog log)
    {
        Field[] letters = [Field.D, Field.E, Field.F];
        if (table.Has(Field.Amplitude) || !table.Has(Field.E)
            || letters.Select(table.Find).OfType<Column>().ToList() is not [var size, var rate])
        {
            return [];
        }

        log.Warn(
            "valvePointColumns",
            table.Sheet.Place(size.Title),
            $"{size.Name} and {rate.Name} are read as a valve point's amplitude and frequency.");
        return [size.As(Field.Amplitude), rate.As(Field.Frequency)];
    }
}
