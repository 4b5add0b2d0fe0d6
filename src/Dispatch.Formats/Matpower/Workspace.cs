using Dispatch.Core.Model;

namespace Dispatch.Formats.Matpower;

/// <summary>
/// A case file's variables. Every number made or copied is counted, which bounds the time and memory that a file can take.
/// </summary>
internal sealed class Workspace(Scanner scanner)
{
    private const long MaxNumbers = 16_000_000;
    private const int MaxVariables = 1_000;

    private readonly Dictionary<string, Matrix> variables = new()
    {
        ["Inf"] = Matrix.Scalar(double.PositiveInfinity),
        ["inf"] = Matrix.Scalar(double.PositiveInfinity),
        ["NaN"] = Matrix.Scalar(double.NaN),
        ["nan"] = Matrix.Scalar(double.NaN),
        ["pi"] = Matrix.Scalar(Math.PI),
        ["true"] = Matrix.Scalar(1),
        ["false"] = Matrix.Scalar(0),
    };

    private long numbers;

    public Matrix? Find(string name) => variables.GetValueOrDefault(name);

    public void Set(string name, Matrix value)
    {
        variables[name] = value;
        if (variables.Count > MaxVariables)
        {
            throw scanner.Error($"A case may set at most {MaxVariables:N0} variables.", kind: FaultKind.TooLarge);
        }
    }

    public void Forget(string name) => variables.Remove(name);

    public void Count(long newNumbers)
    {
        numbers += newNumbers;
        if (numbers > MaxNumbers)
        {
            throw scanner.Error($"A case may hold and compute at most {MaxNumbers:N0} numbers.", kind: FaultKind.TooLarge);
        }
    }

    public double[] Allocate(long length)
    {
        Count(length);
        return new double[length];
    }
}
