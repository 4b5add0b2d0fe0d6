using System.Runtime.Intrinsics;

namespace Dispatch.Core.Solvers.Annealing.Search;

/// <summary>The outputs of two units, A and B.</summary>
internal readonly record struct PairOutput(double AMw, double BMw);

/// <summary>The largest changes of both units from one interval to the next.</summary>
internal readonly record struct PairRamps(double RiseAMw, double FallAMw, double RiseBMw, double FallBMw);

/// <summary>The splits considered in one interval, each with the cost of the cheapest path that leads to it.</summary>
internal sealed class Stage
{
    public const int Capacity = 96;

    private static readonly Vector256<double> Unreached = Vector256.Create(double.PositiveInfinity);

    private readonly double[] aMw = new double[Capacity];
    private readonly double[] bMw = new double[Capacity];

    /// <summary>Infinite past <see cref="Count"/>, so that whole vectors can be read.</summary>
    private readonly double[] pathCost = [.. Enumerable.Repeat(double.PositiveInfinity, Capacity)];

    public int Count { get; private set; }

    public bool IsFull => Count == Capacity;

    public PairOutput this[int k] => new(aMw[k], bMw[k]);

    public double PathCost(int k) => pathCost[k];

    public void Clear()
    {
        pathCost.AsSpan(0, Count).Fill(double.PositiveInfinity);
        Count = 0;
    }

    public void Add(PairOutput split, double cost)
    {
        aMw[Count] = split.AMw;
        bMw[Count] = split.BMw;
        pathCost[Count] = cost;
        Count++;
    }

    /// <summary>The least path cost among the splits from which ramps reach the next one; infinite where none does.</summary>
    public double CheapestWayTo(PairOutput next, in PairRamps ramps)
    {
        var lowA = Vector256.Create(next.AMw - ramps.RiseAMw);
        var highA = Vector256.Create(next.AMw + ramps.FallAMw);
        var lowB = Vector256.Create(next.BMw - ramps.RiseBMw);
        var highB = Vector256.Create(next.BMw + ramps.FallBMw);
        var least = Unreached;
        for (var k = 0; k < Count; k += Vector256<double>.Count)
        {
            var a = Vector256.Create(aMw, k);
            var b = Vector256.Create(bMw, k);
            var reaches = Vector256.GreaterThanOrEqual(a, lowA) & Vector256.LessThanOrEqual(a, highA)
                & Vector256.GreaterThanOrEqual(b, lowB) & Vector256.LessThanOrEqual(b, highB);
            least = Vector256.MinNative(least, Vector256.ConditionalSelect(reaches, Vector256.Create(pathCost, k), Unreached));
        }

        var halves = Vector128.MinNative(least.GetLower(), least.GetUpper());
        return double.MinNative(halves[0], halves[1]);
    }

    /// <summary>The split that <see cref="CheapestWayTo"/> found.</summary>
    public PairOutput CheapestBefore(PairOutput next, in PairRamps ramps)
    {
        var best = 0;
        var bestCost = double.PositiveInfinity;
        for (var k = 0; k < Count; k++)
        {
            if (pathCost[k] < bestCost && aMw[k] >= next.AMw - ramps.RiseAMw && aMw[k] <= next.AMw + ramps.FallAMw
                && bMw[k] >= next.BMw - ramps.RiseBMw && bMw[k] <= next.BMw + ramps.FallBMw)
            {
                best = k;
                bestCost = pathCost[k];
            }
        }

        return this[best];
    }
}
