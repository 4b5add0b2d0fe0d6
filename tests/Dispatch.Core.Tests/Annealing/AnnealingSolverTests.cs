using Dispatch.Core.Checking;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Annealing;
using Dispatch.Core.Solvers.Annealing.Search;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Problem;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.Annealing;

public class AnnealingSolverTests
{
    public static MatrixTheoryData<int, bool> SmallHorizons => new(Enumerable.Range(0, 30), [false, true]);

    [Theory]
    [MemberData(nameof(SmallHorizons))]
    public void The_search_and_the_bound_alone_enclose_the_optimum(int seed, bool withLosses)
    {
        var horizon = new SmallHorizon(seed, withLosses);
        var (gridCost, problem) = (horizon.GridCost(), new DispatchProblem(horizon.Scenario));
        var (plan, control) = (Search(problem, generations: 4, threads: 1), Unlimited());
        var evaluation = ScheduleChecker.Check(horizon.Scenario, plan.ToSchedule());
        var bound = IntervalBound.Of(problem, relativeGap: 1e-9)!;

        bound.Start(control);
        bound.Raise(Math.Min(gridCost, 1e4), control);

        Assert.Equal(plan.IsBalanced, evaluation.Feasible);
        Assert.All(evaluation.Violations, violation =>
            Assert.Contains(violation.Kind, (ConstraintKind[])[ConstraintKind.Unserved, ConstraintKind.Surplus]));
        if (double.IsFinite(gridCost))
        {
            Assert.True(plan.IsBalanced);
            Assert.Equal(evaluation.TotalCost, plan.CostPerHour / 2, 1e-5);
            Assert.InRange(Assert.NotNull(control.State.LowerBound), double.MinValue, Math.Min(gridCost, evaluation.TotalCost) + 1e-4);
            Assert.InRange(evaluation.TotalCost, double.MinValue, gridCost + 1e-3 * Math.Abs(gridCost));
        }
    }

    [Fact]
    public void Priced_ramps_raise_the_bound_of_a_convex_horizon_to_its_optimum()
    {
        // Apart, the hours cost 1000 + 1000 + 2800. The dear unit must climb to 60 MW by 20 a step, which adds 20·(20 + 40).
        var problem = new DispatchProblem(Requests.Load(Path.Combine(Repository.Root, "tests", "cases", "look-ahead", "request.json")));
        var (bound, control) = (IntervalBound.Of(problem, relativeGap: 1e-6)!, Unlimited());

        bound.Start(control);
        Assert.Equal(4800, control.State.LowerBound!.Value, 1e-6);
        bound.Raise(6000, control);

        Assert.InRange(control.State.LowerBound!.Value, 5940, 6000 + 1e-6);
    }

    [Theory]
    [InlineData("dynamic-5", 42_588)]
    [InlineData("dynamic-5-losses", 43_742)]
    public void A_day_with_valve_points_beats_SCIPs_half_minute_on_any_number_of_threads(string id, double scipCost)
    {
        var problem = new DispatchProblem(Requests.BuiltIn(id));

        var (alone, shared) = (Search(problem, generations: 2, threads: 1), Search(problem, generations: 2, threads: 3));

        var evaluation = ScheduleChecker.Check(problem.Scenario, alone.ToSchedule());
        Assert.True(evaluation.Feasible);
        Assert.InRange(evaluation.TotalCost, 0, scipCost);
        Assert.Equal(alone.ToSchedule().OutputMw, shared.ToSchedule().OutputMw);
    }

    [Fact]
    public async Task A_cancel_keeps_the_best_schedule_and_its_bound()
    {
        using var cancel = new CancellationTokenSource();
        var run = new DispatchRun(Requests.BuiltIn("dynamic-10", new SolverOptions { Threads = 1, TimeLimitSeconds = 600 }));
        var solving = Task.Run(() => run.Solve(cancel.Token), TestContext.Current.CancellationToken);
        while (run.Progress is not { BestCost: not null, LowerBound: not null } && !solving.IsCompleted)
        {
            await Task.Delay(10, TestContext.Current.CancellationToken);
        }

        await cancel.CancelAsync();
        var result = await solving;

        // 1,016,119.03 $ is the cheapest schedule known.
        Assert.Equal((Outcome.Feasible, StopReason.Cancel), (result.Outcome, result.StoppedBy));
        Assert.InRange(result.LowerBound!.Value, 1e6, 1_016_119.03);
    }

    [Fact]
    public void A_corridor_leaves_out_what_a_later_interval_cannot_be_reached_from()
    {
        var problem = new DispatchProblem(Requests.Parse("""
            {"system": {"units": [{"id": "A", "minMw": 0, "maxMw": 100, "cost": {}, "prohibitedZones": [{"fromMw": 40, "toMw": 55}],
                                   "ramp": {"previousMw": 35, "upMwPerHour": 25, "downMwPerHour": 10}}]},
             "demandMw": 50, "conditions": {"A": {"minMw": [0, 60, 0], "maxMw": [100, 100, 55]}}}
            """));

        Assert.Equal([[new(35, 40), new(55, 60)], [new(60, 65)], [new(55, 55)]], Corridor.Of(problem, problem.Reach, 0).Allowed);
    }

    private static Plan Search(DispatchProblem problem, int generations, int threads)
    {
        var model = new AnnealingProblem(problem, problem.Reach, ResidualMarket.None(problem), Unlimited());
        var search =
            new PlanSearch(model, startMw: null, SolverSettings.Of(new SolverOptions { Seed = 1 }) with { Threads = threads }, null);
        search.Balance(Unlimited());
        while (search.Generation < generations)
        {
            search.RunGeneration(Unlimited());
        }

        return search.Best;
    }

    private static SolveControl Unlimited() => new(TimeSpan.FromHours(1), TestContext.Current.CancellationToken);
}
