using Dispatch.Core.Model;

namespace Dispatch.Formats.Tables.Sheets;

/// <summary>Bounds the memory that the tables of one import can take together.</summary>
internal sealed class CellBudget
{
    public const int MaxCells = 2_000_000;

    private int cells;

    public void Spend(int count, string? fileName)
    {
        cells += count;
        if (cells > MaxCells)
        {
            throw new ImportException(fileName ?? "", $"The tables hold more than {MaxCells:N0} cells.", FaultKind.TooLarge);
        }
    }
}
