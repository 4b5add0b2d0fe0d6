namespace Dispatch.Core.Grid;

/// <summary>
/// The DC grid with one set of lines in service. Each island's first bus is its reference, which takes whatever injections leave
/// unbalanced. Threads take turns at its solves, which share work space.
/// </summary>
internal sealed class Topology
{
    private readonly Branch[] branches;
    private readonly Connectivity connectivity;
    private readonly SusceptanceFactor factor;
    private readonly double[] busWork;
    private readonly double[] angles;
    private readonly Lock turn = new();

    public Topology(int busCount, Branch[] branches, bool[] inService)
    {
        this.branches = branches;
        InService = inService;
        connectivity = new Connectivity(busCount, branches, inService);
        factor = new SusceptanceFactor(busCount, branches, inService, connectivity.FirstBuses);
        busWork = new double[busCount];
        angles = new double[busCount];
    }

    /// <summary>[line].</summary>
    public bool[] InService { get; }

    public int IslandCount => connectivity.FirstBuses.Count;

    /// <summary>[bus].</summary>
    public int[] IslandOf => connectivity.IslandOf;

    /// <summary>[bus]: its lines in service.</summary>
    public List<int>[] LinesAt => field ??= ListLines();

    public bool IsReference(int bus) => connectivity.FirstBuses[IslandOf[bus]] == bus;

    public IEnumerable<LoopStep[]> FindLoops() => LoopBasis.Of(branches, LinesAt, connectivity.FirstBuses);

    /// <summary>Whether the line is in service and its outage leaves its island in one piece.</summary>
    public bool CanLose(int line) => InService[line] && !connectivity.IsBridge[line];

    /// <summary>Takes each island's mismatch out of its injections, in proportion to positive demand, as a result's flows do.</summary>
    public double[] Balanced(double[] injectionMw, double[] demandMw)
    {
        var mismatchMw = new double[IslandCount];
        var loadMw = new double[IslandCount];
        for (var bus = 0; bus < demandMw.Length; bus++)
        {
            mismatchMw[IslandOf[bus]] += injectionMw[bus];
            loadMw[IslandOf[bus]] += Math.Max(0, demandMw[bus]);
        }

        for (var bus = 0; bus < demandMw.Length; bus++)
        {
            injectionMw[bus] -= demandMw[bus] > 0 ? mismatchMw[IslandOf[bus]] * demandMw[bus] / loadMw[IslandOf[bus]] : 0;
        }

        return injectionMw;
    }

    /// <summary>Turns shift factors against the reference buses into those of flows that are <see cref="Balanced"/> first.</summary>
    public void SpreadSlack(Span<double> factors, double[] demandMw)
    {
        var weighted = new double[IslandCount];
        var loadMw = new double[IslandCount];
        for (var bus = 0; bus < demandMw.Length; bus++)
        {
            weighted[IslandOf[bus]] += factors[bus] * Math.Max(0, demandMw[bus]);
            loadMw[IslandOf[bus]] += Math.Max(0, demandMw[bus]);
        }

        for (var bus = 0; bus < demandMw.Length; bus++)
        {
            factors[bus] -= loadMw[IslandOf[bus]] > 0 ? weighted[IslandOf[bus]] / loadMw[IslandOf[bus]] : 0;
        }
    }

    /// <summary>Each line's flow for net injections by bus, phase shifts included; zero on a line out of service.</summary>
    public double[] FlowsMw(ReadOnlySpan<double> injectionMw)
    {
        var flowsMw = new double[branches.Length];
        FlowsMw(injectionMw, flowsMw);
        return flowsMw;
    }

    /// <summary>Fills in the flows, and allocates nothing.</summary>
    public void FlowsMw(ReadOnlySpan<double> injectionMw, Span<double> flowsMw)
    {
        for (var line = 0; line < branches.Length; line++)
        {
            flowsMw[line] = InService[line] ? -branches[line].MwPerRadian * branches[line].ShiftRadians : 0;
        }

        // The second pass routes what rounding left at the buses, which matters beside very small reactances.
        using var scope = turn.EnterScope();
        for (var pass = 0; pass < 2; pass++)
        {
            injectionMw.CopyTo(busWork);
            for (var line = 0; line < branches.Length; line++)
            {
                busWork[branches[line].From] -= flowsMw[line];
                busWork[branches[line].To] += flowsMw[line];
            }

            AddFlowsOfBusWork(flowsMw);
        }
    }

    /// <summary>[bus]: the change of the line's flow for one MW injected at the bus and taken at the reference.</summary>
    public double[] ShiftFactors(int line) => ShiftFactors([(line, 1)]);

    /// <summary>[bus]: the shift factors of a weighted sum of flows, in one solve.</summary>
    public double[] ShiftFactors(ReadOnlySpan<(int Line, double Weight)> sum)
    {
        using var scope = turn.EnterScope();
        Array.Clear(busWork);
        foreach (var (line, weight) in sum)
        {
            busWork[branches[line].From] += weight * branches[line].MwPerRadian;
            busWork[branches[line].To] -= weight * branches[line].MwPerRadian;
        }

        var factors = new double[busWork.Length];
        factor.Solve(busWork, factors);
        return factors;
    }

    /// <summary>
    /// Fills in, for each line, the share of the lost line's flow that it takes over: after the outage, flow[line] becomes
    /// flow[line] + factors[line]·flow[outage]. The lost line's own factor is −1. Only for a line that the grid <see cref="CanLose"/>.
    /// </summary>
    public void OutageFactors(int outage, Span<double> factors)
    {
        using var scope = turn.EnterScope();
        Array.Clear(busWork);
        busWork[branches[outage].From] += 1;
        busWork[branches[outage].To] -= 1;
        factors.Clear();
        AddFlowsOfBusWork(factors);
        var scale = 1 / (1 - factors[outage]);
        foreach (ref var share in factors)
        {
            share *= scale;
        }

        factors[outage] = -1;
    }

    private List<int>[] ListLines()
    {
        var linesAt = Array.ConvertAll(IslandOf, _ => new List<int>());
        foreach (var line in Enumerable.Range(0, branches.Length).Where(line => InService[line]))
        {
            linesAt[branches[line].From].Add(line);
            linesAt[branches[line].To].Add(line);
        }

        return linesAt;
    }

    private void AddFlowsOfBusWork(Span<double> flowsMw)
    {
        factor.Solve(busWork, angles);
        for (var line = 0; line < branches.Length; line++)
        {
            ref readonly var branch = ref branches[line];
            flowsMw[line] += InService[line] ? branch.MwPerRadian * (angles[branch.From] - angles[branch.To]) : 0;
        }
    }
}
