using Dispatch.Core.Grid;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Solvers.Convex.Lines;
using Dispatch.Core.Solvers.Convex.Smooth;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Convex;

/// <summary>
/// What every relaxation of one problem shares: its tables, and the lazily added rows found so far. Not for two threads at once.
/// </summary>
internal sealed class DispatchModel
{
    private readonly IntervalLayout?[] layouts;
    private readonly LossCurvature?[,] lossCurvatures = new LossCurvature?[2, 2];
    private readonly Dictionary<Topology, List<LoopStep[]>> loops = [];

    public DispatchModel(DispatchProblem problem, SolveControl control)
    {
        (Problem, Control) = (problem, control);
        Grid = new PowerGrid(Scenario);
        Emissions = new EmissionModel(Scenario);
        Reserves = new ReserveTable(Scenario);
        Rows = new LazyRows(problem);
        Outages = new OutageTable(Grid);
        layouts = new IntervalLayout?[problem.IntervalCount];
        IsCurved = [.. problem.Units.Select((_, i) => problem.Losses?.B[i].AsSpan().ContainsAnyExcept(0) == true
            || Emissions.ExponentialCharges[i].Length > 0
            || Emissions.Caps.Exists(cap => cap.Terms[i].IsCurved))];
        HasCurvedTerms = IsCurved.Contains(true);
    }

    public DispatchProblem Problem { get; }

    public Scenario Scenario => Problem.Scenario;

    public SolveControl Control { get; }

    public PowerGrid Grid { get; }

    public OutageTable Outages { get; }

    public EmissionModel Emissions { get; }

    public ReserveTable Reserves { get; }

    public LazyRows Rows { get; }

    /// <summary>
    /// [unit]: whether its losses, capped emissions or exponential charges are not linear, so that they must be expanded.
    /// </summary>
    public bool[] IsCurved { get; }

    public bool HasCurvedTerms { get; }

    /// <summary>Whether storage or a cap ties all intervals together.</summary>
    public bool CouplesAllIntervals => Scenario.Stores.Count > 0 || Emissions.Caps.Count > 0;

    /// <summary>The request itself.</summary>
    public Goal WholeGoal => new(0, Problem.IntervalCount, Scenario.Request.PenaltyPrices ?? new PenaltyPrices());

    public IntervalLayout LayoutAt(int interval) => layouts[interval] ??= new IntervalLayout(Problem, interval);

    public List<LoopStep[]> LoopsOf(Topology topology)
    {
        if (!loops.TryGetValue(topology, out var found))
        {
            found = [];
            foreach (var loop in topology.FindLoops())
            {
                Control.ThrowIfStopped();
                found.Add(loop);
            }
        }

        return loops[topology] = found;
    }

    /// <summary>The curvature of losses that are charged at this price. It leans on the costs only where they can bear it.</summary>
    public LossCurvature LossCurvatureAt(double price)
    {
        var losses = Problem.Losses ?? throw new InvalidOperationException("The problem has no losses.");
        return Find(leansOnCosts: true) is var leaning && Math.Abs(price) <= leaning.CoveredPrice ? leaning : Find(leansOnCosts: false);

        LossCurvature Find(bool leansOnCosts) =>
            lossCurvatures[price > 0 ? 0 : 1, leansOnCosts ? 0 : 1] ??= new LossCurvature(
                Problem, losses, Math.Sign(price), leansOnCosts, Control);
    }
}
