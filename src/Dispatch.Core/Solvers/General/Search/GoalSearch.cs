using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;

namespace Dispatch.Core.Solvers.General.Search;

/// <summary>
/// Minimises a goal. A convex one ends at its root relaxation. For any other, proving the bound and improving the schedule take
/// turns, measured in nodes and not in time, so that only the clock's stop can change the answer.
/// </summary>
internal sealed class GoalSearch
{
    /// <summary>The share of the allowed gap that is used, which leaves room for the checker's different rounding.</summary>
    private const double UsedGap = 0.9;

    /// <summary>The most turns that the proof gets for each fruitless turn of the neighbourhoods.</summary>
    private const int MostProofTurns = 8;

    /// <summary>With this many lines at negative prices, letting them waste power gives a better bound than branching does.</summary>
    private const int ManyConcaveTerms = 10;

    private readonly DispatchModel model;
    private readonly Goal goal;
    private readonly Domain domain;
    private readonly SolverSettings settings;

    public GoalSearch(DispatchModel model, Goal goal, Domain domain, SolverSettings settings)
    {
        this.model = model;
        this.goal = goal;
        this.domain = domain;
        this.settings = settings;
        Incumbent = new Incumbent(model, goal, domain, GapOf)
        {
            OnImproved = IsRequest ? point => model.Control.ReportSchedule(point.ToSchedule(), point.Objective) : null,
        };
    }

    public Incumbent Incumbent { get; }

    /// <summary>Valid at any moment. Infinite once it is proven that there is no schedule.</summary>
    public double Bound { get; private set; } = double.NegativeInfinity;

    public bool IsClosed => Bound >= Incumbent.Cutoff;

    /// <summary>Whether the search ended only because it had used the nodes that the settings allow.</summary>
    public bool IsOutOfNodes { get; private set; }

    /// <summary>A cost outside the goal, which counts in the objective that the gap is a share of.</summary>
    public double FixedCost { get; init; }

    /// <summary>Is told of the root relaxation's rounds.</summary>
    public EarlySchedule? Early { get; set; }

    /// <summary>Once it has been solved.</summary>
    public RelaxedPoint? Root { get; private set; }

    private bool IsRequest => goal.CountsCosts;

    public void Raise(double bound)
    {
        Bound = bound > Bound ? bound : Bound;
        if (IsRequest)
        {
            model.Control.ReportBound(Bound);
        }
    }

    public RelaxedPoint SolveRoot()
    {
        if (Root is null)
        {
            var relaxation = new ConvexRelaxation(model, goal, new UnitCosts(model, goal, domain.Reach))
            {
                SharesTies = IsRequest,
                OnBound = Raise,
                OnRound = Early is null ? null : Early.AfterRound,
            };
            Early?.BeforeRounds(relaxation, domain);
            Root = relaxation.Solve(domain);
            Early?.AfterRounds();
            Raise(Root.Bound);
            if (Root is { IsFeasible: true } && (!IsRequest || Root.IsExact) && Incumbent.IsNoWorse(Root))
            {
                Incumbent.TakeExact(Root);
            }
        }

        return Root;
    }

    /// <exception cref="OperationCanceledException">The job was stopped. The incumbent and the bound stand.</exception>
    public void Run()
    {
        var root = SolveRoot();
        Incumbent.Offer(root);
        if (!IsClosed && IsRequest && root.Windows.Sum(window => window.Gaps.Count) >= ManyConcaveTerms)
        {
            var wasteful = goal with { AllowsWaste = true };
            new ConvexRelaxation(model, wasteful, new UnitCosts(model, wasteful, domain.Reach)) { OnBound = Raise }.Solve(domain);
        }

        if (!IsClosed && root.Status == RelaxedStatus.Solved)
        {
            Incumbent.Dive(new ConvexRelaxation(model, goal, new UnitCosts(model, goal, domain.Reach)), domain, root);
        }

        if (!IsClosed)
        {
            ProveAndImprove();
        }
    }

    private double GapOf(double objective) =>
        UsedGap * Math.Max(settings.RelativeGap, Tolerance.LeastGain) * Math.Max(1, Math.Abs(objective + FixedCost));

    private void ProveAndImprove()
    {
        // The optimum lies between the bound and the incumbent, and the gap allowed is least where that is nearest to zero.
        var nearestToZero = Math.Clamp(-FixedCost, Bound, Incumbent.Objective);
        var parts = new DecomposedHorizon(model, goal, domain, Incumbent, UsedGap * GapOf(nearestToZero));
        var neighbourhoods = IsRequest ? new Neighbourhoods(model, goal, domain, Incumbent, settings.Seed) : null;
        var failures = 0;
        var searched = 0L;
        while (!IsClosed && !parts.IsDone && searched < settings.MostNodes)
        {
            var nodes = Neighbourhoods.NodesEach * Math.Min(MostProofTurns, 1 + failures / (10 * goal.Count));
            for (var node = 1; node <= nodes && !IsClosed && !parts.IsDone; node++, searched++)
            {
                model.Control.ThrowIfStopped();
                parts.Step();
                Raise(parts.Bound);
            }

            if (!IsClosed && !parts.IsDone && neighbourhoods is { AreWorthwhile: true })
            {
                failures = neighbourhoods.SearchOne() ? 0 : failures + 1;
            }
        }

        IsOutOfNodes = !IsClosed && !parts.IsDone;
    }
}
