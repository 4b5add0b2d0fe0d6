using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Factorization;
using CSparse.Storage;

namespace Dispatch.Core.Grid;

/// <summary>The factorised susceptance matrix, with each island's reference bus held at angle zero. Not for two threads at once.</summary>
internal sealed class SusceptanceFactor
{
    private const double TrustedError = 1e-8;

    private readonly ISparseFactorization<double> factor;
    private readonly List<int> referenceBuses;

    public SusceptanceFactor(int busCount, Branch[] branches, bool[] inService, List<int> referenceBuses)
    {
        this.referenceBuses = referenceBuses;
        var matrix = Assemble(busCount, branches, inService);
        var isDefinite = Array.TrueForAll(branches, branch => branch.MwPerRadian > 0);
        factor = (ISparseFactorization<double>?)TryWithoutPivoting(matrix, isDefinite)
            ?? SparseLU.Create(matrix, ColumnOrdering.MinimumDegreeAtPlusA, 1.0);
    }

    /// <summary>The angles in radians for injections in MW. It clears the reference buses' injections, which have no effect.</summary>
    public void Solve(double[] injectionMw, double[] angles)
    {
        foreach (var bus in referenceBuses)
        {
            injectionMw[bus] = 0;
        }

        factor.Solve(injectionMw, angles);
    }

    /// <summary>
    /// LDLᵀ is twice as fast as LU, but a negative reactance can give it a vanishing pivot, so then it is tried out first.
    /// </summary>
    private static SparseLDL? TryWithoutPivoting(CompressedColumnStorage<double> matrix, bool isDefinite)
    {
        SparseLDL ldl;
        try
        {
            ldl = SparseLDL.Create(matrix, ColumnOrdering.MinimumDegreeAtPlusA);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // CSparse reports a zero pivot with the base exception type.
            return null;
        }

        if (isDefinite)
        {
            return ldl;
        }

        double[] probe = [.. Enumerable.Range(1, matrix.RowCount).Select(k => Math.Sin(k))];
        var image = new double[probe.Length];
        var recovered = new double[probe.Length];
        matrix.Multiply(probe, image);
        ldl.Solve(image, recovered);
        return probe.Zip(recovered).All(pair => Math.Abs(pair.First - pair.Second) <= TrustedError) ? ldl : null;
    }

    private CompressedColumnStorage<double> Assemble(int busCount, Branch[] branches, bool[] inService)
    {
        var entries = new CoordinateStorage<double>(busCount, busCount, busCount + 2 * branches.Length);
        var isReference = new bool[busCount];
        var diagonal = new double[busCount];
        referenceBuses.ForEach(bus => isReference[bus] = true);
        for (var line = 0; line < branches.Length; line++)
        {
            var (from, to, mwPerRadian, _, _, _) = branches[line];
            if (!inService[line] || from == to)
            {
                continue;
            }

            diagonal[from] += mwPerRadian;
            diagonal[to] += mwPerRadian;
            if (!isReference[from] && !isReference[to])
            {
                entries.At(from, to, -mwPerRadian);
                entries.At(to, from, -mwPerRadian);
            }
        }

        for (var bus = 0; bus < busCount; bus++)
        {
            entries.At(bus, bus, isReference[bus] ? 1 : diagonal[bus]);
        }

        return SparseMatrix.OfIndexed(entries);
    }
}
