using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Solvers.Commitment.Units;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General.Components;
using Dispatch.Core.Solvers.General.Curves;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Commitment.Master;

/// <summary>
/// All but the planned units, as one program of the general solver over the whole horizon. So whatever that solver models, a commitment
/// takes into account, and its Lagrangian is the bound.
/// </summary>
internal sealed class PooledSystem
{
    private readonly PooledRequest request;
    private readonly DispatchModel model;
    private readonly PoolComponent pools;
    private readonly ISeparator[] separators;
    private readonly Window window;

    /// <param name="pooled">The problem of the pooled request. Each of its units has a path.</param>
    public PooledSystem(PooledRequest request, DispatchProblem pooled, SolveControl control)
    {
        this.request = request;
        var mostAwardMw = 1 + request.Members.Sum(members => members.Sum(unit => unit.SizeMw));
        model = new DispatchModel(pooled, control, own => ComponentList.With(own, new PoolComponent(own, request.Pools, mostAwardMw)))
        {
            UsesImbalance = true,
        };
        pools = model.Components.OfType<PoolComponent>().Single();
        var goal = model.WholeGoal;
        var domain = Domain.Of(model, goal, pooled.Reach);
        var costs = new UnitCosts(model, goal, pooled.Reach);
        separators = [.. model.Components.Select(component => component.NewSeparator(goal)).OfType<ISeparator>()];
        var intervals = Enumerable.Range(0, pooled.IntervalCount);
        var curves = intervals.Select(t => Array.ConvertAll(model.LayoutAt(t).Units, unit => costs.Below(t, unit, domain[t][unit])));
        window = new Window(model, goal, costs, domain, 0, [.. curves]);
        Estimate = new ConvexRelaxation(model, goal, costs) { Estimate = EstimateOf }.Solve(domain);
        var setpointsMw = Estimate.Points.Length == pooled.IntervalCount
            ? Estimate.SetpointsMw()
            : [.. intervals.Select(t => Array.ConvertAll(domain[t], range => range.Clamp(0)))];
        Program = Build(setpointsMw);
    }

    /// <summary>
    /// The system with each pool at about its members' average costs. It gives the first prices, and the rows that they need. If it is
    /// infeasible, so is the request.
    /// </summary>
    public RelaxedPoint Estimate { get; }

    public WindowProgram Program { get; private set; }

    /// <inheritdoc cref="PoolComponent.OutputColumns"/>
    public int[][] OutputColumns => pools.OutputColumns(Program);

    /// <inheritdoc cref="PoolComponent.AwardColumns"/>
    public int[] AwardColumns => pools.AwardColumns(Program);

    /// <summary>The bound at any multipliers, in money per hour summed over the intervals.</summary>
    /// <param name="priceUnits">See <see cref="PoolComponent.PriceUnits"/>.</param>
    public Lagrangian Bound(double[] multipliers, Func<UnitPrices[], bool, double> priceUnits)
    {
        pools.PriceUnits = priceUnits;
        return Lagrangian.ForgivingBound(Program, multipliers);
    }

    /// <summary>Whether the multipliers prove that no plans meet the hard rows.</summary>
    public bool IsRefuted(double[] multipliers, Func<UnitPrices[], bool, double> priceUnits)
    {
        pools.PriceUnits = priceUnits;

        return Lagrangian.Refutation(Program, multipliers).Value > Tolerance.AtLimit;
    }

    /// <summary>Adds the rows that a point breaks, and moves the tangents of curved rows towards it.</summary>
    /// <param name="values">[column]. They meet the rows that the program has.</param>
    /// <param name="movesTangents">False once tangents have been moved often enough.</param>
    /// <returns>Whether the program has changed.</returns>
    public bool Refine(double[] values, Lagrangian lagrangian, bool movesTangents)
    {
        var solution = WindowSolution.Read(Program, new ProgramSolution(ProgramStatus.Solved, values, lagrangian.Duals), lagrangian);
        var point = new RelaxedPoint(model, window.Domain, [solution], RelaxedStatus.Solved);
        var hasNewRows = separators.Select(separator => separator.Separate(point, point.Points)).ToList().Contains(Separation.RowsAdded);
        var centresMw = Program.Linearisation?.SetpointsMw ?? [];
        var isOff =
            movesTangents && model.HasCurvedTerms && !Array.TrueForAll(model.Curved, component => component.IsMet(window, point.Points));
        if (hasNewRows || isOff)
        {
            // A linear program's answer jumps between corners, so the tangents go only half of the way.
            Program = Build(isOff ? [.. centresMw.Zip(point.SetpointsMw(), Halfway)] : centresMw);
        }

        return hasNewRows || isOff;

        static double[] Halfway(double[] fromMw, double[] toMw) => [.. fromMw.Zip(toMw, (from, to) => (from + to) / 2)];
    }

    /// <summary>The steps of a unit's supply, with its cost at its minimum spread over its output where it may stay off instead.</summary>
    private static IEnumerable<(double WidthMw, double Price)> SupplyOf(PlannedUnit unit, int interval)
    {
        var range = PooledRequest.RangeOf(unit, interval);
        if (range.WidthMw <= 0 || unit.Curves[interval] is not { } curve)
        {
            yield break;
        }

        var average =
            unit.Choices[interval] == CommitChoice.Auto && range.HighMw > 0 ? curve.HullAt(range.HighMw) / range.HighMw : (double?)null;
        yield return (range.WidthMw - curve.Range.WidthMw, average ?? 0);
        foreach (var segment in curve.Hull.ToArray())
        {
            yield return (segment.Width, average ?? segment.SlopeAt(segment.Width / 2));
        }
    }

    private WindowProgram Build(double[][] setpointsMw) =>
        new(window, Array.Exists(model.Curved, component => component.NeedsLinearisation(window)) ? new Linearisation(setpointsMw) : null);

    private UnitCurve EstimateOf(int interval, int unit, MwRange range)
    {
        var pool = Array.BinarySearch(request.Pools, unit);
        if (pool < 0)
        {
            return window.Costs.Below(interval, unit, range);
        }

        List<Arc> arcs = [];
        var (fromMw, cost) = (range.LowMw, 0.0);
        var steps = request.Members[pool].SelectMany(member => SupplyOf(member, interval)).Where(step => step.WidthMw > 0);
        foreach (var step in steps.GroupBy(step => step.Price, step => step.WidthMw).OrderBy(step => step.Key))
        {
            arcs.Add(new Arc(fromMw, Math.Min(range.HighMw, fromMw + step.Sum()), new Parabola(fromMw, cost, step.Key, 0)));
            (fromMw, cost) = (arcs[^1].ToMw, arcs[^1].EndCost);
        }

        var last = arcs.Count > 0 ? arcs[^1] : new Arc(range.LowMw, range.LowMw, Parabola.ZeroAt(0));
        return new UnitCurve([.. arcs.SkipLast(1), last with { ToMw = range.HighMw }], arcsAreTrue: false);
    }
}
