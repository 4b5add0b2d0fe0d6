using System.Runtime.InteropServices;

namespace Dispatch.Core.Solvers.Numerics.Quadratic;

/// <summary>
/// A program without its <see cref="QuadraticProgram.Definitions"/>. Each defined column is replaced by what it equals, which for a grid
/// with losses leaves half of the rows and columns.
/// </summary>
internal sealed class Substitution
{
    private readonly QuadraticProgram program;

    /// <summary>[column]: its value is Constant + Factor·(the reduced program's column at Place).</summary>
    private readonly (int Place, double Constant, double Factor)[] images;

    // By column and by row of the program.
    private readonly bool[] isDefined;
    private readonly bool[] isDefinition;

    public Substitution(QuadraticProgram program)
    {
        this.program = program;
        var count = program.Definitions.Count;
        Reduced = new QuadraticProgram(program.Size.Plus(new ProgramSize(count, count, count, count), times: -1));
        images = new (int, double, double)[program.ColumnCount];
        isDefined = new bool[program.ColumnCount];
        isDefinition = new bool[program.Rows.Length];
        foreach (var row in program.Definitions)
        {
            isDefined[TermsOf(row)[0].Column] = isDefinition[row] = true;
        }

        AddColumns();
        AddRows();
    }

    public QuadraticProgram Reduced { get; }

    /// <summary>The program's solution, or its proof of infeasibility, from that of the reduced one.</summary>
    public ProgramSolution Expand(ProgramSolution reduced) => reduced with
    {
        Values = reduced.Values.Length == 0 ? [] : Array.ConvertAll(images, own => own.Constant + own.Factor * reduced.Values[own.Place]),
        Duals = reduced.Status == ProgramStatus.Failed ? [] : DualsOf(reduced.Duals),
        Tied = reduced.Tied is null ? null : TiedOf(reduced.Tied),
    };

    private ReadOnlySpan<Term> TermsOf(int row) => program.TermsOf(program.Rows[row]);

    private void AddColumns()
    {
        for (var column = 0; column < images.Length; column++)
        {
            if (!isDefined[column])
            {
                images[column] = (Reduced.AddColumn(program.Origin(column), program.SegmentsOf(column), program.SharingOf(column)), 0, 1);
            }
        }

        foreach (var row in program.Definitions)
        {
            var (defined, other) = (TermsOf(row)[0], TermsOf(row)[1]);
            images[defined.Column] = (images[other.Column].Place, program.Rows[row].Limits.Low, -other.Coefficient);
        }

        foreach (var (column, forgiven) in program.PenaltyColumns)
        {
            Reduced.MarkPenalty(images[column].Place, forgiven);
        }
    }

    private void AddRows()
    {
        List<Term> terms = [];

        // By column of the reduced program: where it last stood among the terms.
        var positions = new int[Reduced.ColumnCount];
        for (var index = 0; index < isDefinition.Length; index++)
        {
            if (isDefinition[index])
            {
                continue;
            }

            ref readonly var row = ref program.Rows[index];
            var constant = 0.0;
            terms.Clear();
            for (var k = 0; k < row.Count; k++)
            {
                var (column, coefficient) = program.TermOf(row, k);
                var (place, offset, factor) = images[column];
                constant += coefficient * offset;
                if (positions[place] < terms.Count && terms[positions[place]].Column == place)
                {
                    terms[positions[place]] = new Term(place, terms[positions[place]].Coefficient + coefficient * factor);
                }
                else if (row.Dense is null || coefficient != 0)
                {
                    positions[place] = terms.Count;
                    terms.Add(new Term(place, coefficient * factor));
                }
            }

            var limits = row.Limits with { Low = row.Limits.Low - constant, High = row.Limits.High - constant };
            Reduced.AddRow(CollectionsMarshal.AsSpan(terms), limits);
        }
    }

    /// <summary>A defined column costs nothing and is never on a bound, so its definition takes back what the other rows pay.</summary>
    private double[] DualsOf(double[] reduced)
    {
        var duals = new double[isDefinition.Length];
        for (int row = 0, next = 0; row < duals.Length; row++)
        {
            duals[row] = isDefinition[row] ? 0 : reduced[next++];
        }

        var prices = program.ColumnPrices(duals);
        foreach (var row in program.Definitions)
        {
            duals[row] = 0 - prices[TermsOf(row)[0].Column];
        }

        return duals;
    }

    /// <summary>A defined column may move where the one that it follows may.</summary>
    private bool[] TiedOf(bool[] reduced)
    {
        var tied = new bool[program.SegmentCount];
        for (var column = 0; column < images.Length; column++)
        {
            var place = images[column].Place;
            var known = reduced.AsSpan(Reduced.FirstSegment(place), Reduced.SegmentsOf(place).Length);
            var own = tied.AsSpan(program.FirstSegment(column), program.SegmentsOf(column).Length);
            if (isDefined[column])
            {
                own.Fill(known.Contains(true));
            }
            else
            {
                known.CopyTo(own);
            }
        }

        return tied;
    }
}
