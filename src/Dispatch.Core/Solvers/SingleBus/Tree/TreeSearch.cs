using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.SingleBus.Bounds;
using Dispatch.Core.Solvers.SingleBus.Curves;
using Dispatch.Core.Solvers.SingleBus.Schedules;

namespace Dispatch.Core.Solvers.SingleBus.Tree;

/// <summary>BranchLimit and bound: takes an open box, bounds it, looks for a schedule in it, and closes or divides it.</summary>
internal sealed class TreeSearch
{
    private const int NodesPerRounding = 16;
    private const int RefitSpacing = 32;

    private readonly Fleet fleet;
    private readonly Incumbent incumbent;
    private readonly NodeStore store;
    private readonly SolveControl control;
    private readonly Box box;
    private readonly LagrangianRelaxation relaxation;
    private readonly double[] lowMw;
    private readonly double[] highMw;
    private UnitOrder? order;
    private long nextRefit = 1;
    private double lowestClosedBound = double.PositiveInfinity;

    public TreeSearch(Fleet fleet, Incumbent incumbent, NodeStore store, SolveControl control)
    {
        this.fleet = fleet;
        this.incumbent = incumbent;
        this.store = store;
        this.control = control;
        box = new Box(fleet);
        relaxation = new LagrangianRelaxation(fleet, box, incumbent, control);
        lowMw = new double[fleet.Count];
        highMw = new double[fleet.Count];
    }

    public long Nodes { get; private set; }

    /// <summary>On the cost per hour of every schedule that is cheaper than the incumbent.</summary>
    public double LowerBound => Math.Min(lowestClosedBound, store.LowestBound);

    /// <summary>Whether any box is left that could improve on the incumbent by more than the gap.</summary>
    public bool IsOpen => store.LowestBound < incumbent.Cutoff;

    /// <summary>That of the box bounded last.</summary>
    public double Price => relaxation.Price;

    public Misses NearestMisses { get; private set; } = Misses.None;

    public void VisitRoot() => Visit(new OpenNode(NodeStore.Root, double.NegativeInfinity, Start()));

    public void VisitNext()
    {
        if (Nodes == nextRefit)
        {
            relaxation.Refit();
            nextRefit *= RefitSpacing;
        }

        var node = store.Take();
        Visit(node);
        store.Release(node.Id);
    }

    /// <summary>Finds a first schedule from every unit at the same fraction of its range.</summary>
    /// <returns>A first guess of the price.</returns>
    private double Start()
    {
        var leastMw = fleet.LowMw.Sum();
        var mostMw = fleet.HighMw.Sum();
        var fraction = mostMw > leastMw ? Math.Clamp((fleet.Bus.DemandMw - leastMw) / (mostMw - leastMw), 0, 1) : 0;
        var startMw = new double[fleet.Count];
        var costRise = 0.0;
        for (var i = 0; i < startMw.Length; i++)
        {
            startMw[i] = fleet.LowMw[i] + fraction * (fleet.HighMw[i] - fleet.LowMw[i]);
            costRise += fleet[i][^1].SmoothCost(fleet.HighMw[i]) - fleet[i][0].SmoothCost(fleet.LowMw[i]);
        }

        var price = mostMw > leastMw ? costRise / (mostMw - leastMw) : 0;
        if (fleet.Bus.Losses is not null)
        {
            relaxation.StartFrom(incumbent.OfferPolished(startMw)?.OutputMw ?? startMw);
        }

        return price;
    }

    private void Visit(OpenNode node)
    {
        if (node.Bound >= incumbent.Cutoff)
        {
            Close(node.Bound);
            return;
        }

        Nodes++;
        if (!TryEnter(node.Id))
        {
            return;
        }

        var bound = Math.Max(node.Bound, relaxation.Solve(node.Price));
        if (double.IsPositiveInfinity(bound))
        {
            NoteMiss(relaxation.Lacking);
            return;
        }

        if (bound < incumbent.Cutoff)
        {
            LookForSchedule();
        }

        if (bound >= incumbent.Cutoff)
        {
            Close(bound);
            return;
        }

        if (ChooseDisjunction() is not { } split)
        {
            // Only rounding is left. It grows with the price, and on a kink a far smaller price may do as well.
            Close(Math.Max(bound, relaxation.Solve(startPrice: 0)));
            return;
        }

        // Diving finds schedules; it ends once the bound is nearer to the cutoff than to the best open box's.
        var dives = bound - store.LowestQueuedBound <= incumbent.Cutoff - bound;
        var parent = new OpenNode(node.Id, bound, relaxation.Price);
        store.Add(parent, split.Other, isNext: false);
        store.Add(parent, split.Likelier, isNext: dives);
    }

    private void Close(double bound) => lowestClosedBound = Math.Min(lowestClosedBound, bound);

    /// <summary>Sets the box to a node's ranges. False where the order of the units leaves it empty.</summary>
    private bool TryEnter(int id)
    {
        fleet.LowMw.CopyTo(lowMw, 0);
        fleet.HighMw.CopyTo(highMw, 0);
        while (id != NodeStore.Root)
        {
            (var branch, id) = store.Read(id);
            (order ??= new UnitOrder(fleet)).Apply(branch, lowMw, highMw);
        }

        for (var i = 0; i < lowMw.Length; i++)
        {
            if (lowMw[i] > highMw[i])
            {
                return false;
            }

            box.Hold(i, lowMw[i], highMw[i]);
        }

        return true;
    }

    private void LookForSchedule()
    {
        var unit = relaxation.WorstUnit;
        var meanMw = relaxation.MeanMw;
        if (unit < 0 || relaxation.CostOfMeans < incumbent.Cost)
        {
            incumbent.Offer(meanMw);
        }

        if (unit >= 0 && (Nodes < NodesPerRounding || Nodes % NodesPerRounding == 0))
        {
            // The mixed unit goes to either of its outputs, and another takes up the difference.
            var mixture = relaxation.Mixtures[unit];
            foreach (var outputMw in (ReadOnlySpan<double>)[mixture.LowMw, mixture.HighMw])
            {
                meanMw[unit] = outputMw;
                incumbent.Offer(meanMw);
            }
        }
    }

    private Disjunction? ChooseDisjunction()
    {
        var unit = relaxation.WorstUnit;
        var split = unit < 0 || relaxation.IsHeldDownByLosses ? null : Branching.OfMixture(unit, relaxation.Mixtures[unit], box);
        return split ?? (fleet.Bus.Losses is null && !control.ShouldStop ? null : Branching.OfWidest(box));
    }

    private void NoteMiss(Direction lacking)
    {
        if (incumbent.Exists)
        {
            return;
        }

        var cornerMw = lacking == Direction.Up ? box.HighMw : box.LowMw;
        NearestMisses = NearestMisses.With(cornerMw.Sum() - (fleet.Bus.Losses?.LossesMw(cornerMw) ?? 0) - fleet.Bus.DemandMw);
    }
}
