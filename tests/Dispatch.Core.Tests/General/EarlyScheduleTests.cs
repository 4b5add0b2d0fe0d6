using Dispatch.Core.Checking;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General.Components;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.General.Search;
using Dispatch.Core.Solvers.Problem;
using Dispatch.TestSupport;
using Dispatch.TestSupport.Edges;

namespace Dispatch.Core.Tests.General;

/// <summary>The schedule that a long horizon returns if it is stopped.</summary>
public sealed class EarlyScheduleTests
{
    /// <summary>Alone, the peak would take the slow unit from 0 to 60 MW at once. It must start two hours early.</summary>
    private static readonly JobRequest Peak = new()
    {
        DemandMw = new double[] { 80, 80, 80, 80, 160, 80, 80 },
        System = new() { Units = [Ramped.Unit("Cheap", 10, rampMw: 100), Ramped.Unit("Slow", 50, rampMw: 20)] },
    };

    [Fact]
    public void A_cancel_after_the_first_round_gets_that_round_repaired()
    {
        using var cancellation = new CancellationTokenSource();
        var model = ModelOf(Peak, new SolveControl(TimeSpan.FromHours(10), cancellation.Token));
        var domain = Domain.Of(model, model.WholeGoal, model.Problem.Reach);
        var first = RelaxationOf(model, domain).SolveRound(domain);
        var early = new EarlySchedule(model);
        early.AfterRound(first);
        cancellation.Cancel();

        var solution = early.Complete(new Solution { StoppedBy = StopReason.Cancel });

        Assert.NotEmpty(ScheduleChecker.Check(model.Problem.Scenario, first.ToSchedule()).Violations);
        Assert.Empty(ScheduleChecker.Check(model.Problem.Scenario, solution.Schedule!).Violations);
        Assert.Equal([0, 0, 20, 40, 60, 40, 20], solution.Schedule!.OutputMw.Select(outputMw => Math.Round(outputMw[1], 6)));
    }

    /// <summary>The limit is over before the solve begins, so only the time for a first schedule is left.</summary>
    [Theory]
    [InlineData(3600, Outcome.Feasible)]
    [InlineData(0, Outcome.NoSolution)]
    public void A_long_horizon_that_is_out_of_time_may_go_on_until_it_has_a_schedule(double seconds, Outcome expected)
    {
        var scenario = Requests.Validate(new JobRequest
        {
            DemandMw = Enumerable.Range(0, 100).Select(t => t % 10 == 5 ? 5000.0 : 4000).ToArray(),
            System = new() { Units = [.. Enumerable.Range(0, 100).Select(i => Ramped.Unit($"G{i}", 10 + i, rampMw: 20))] },
        });

        var result = new DispatchRun(scenario, TimeSpan.Zero) { TimeForFirstSchedule = TimeSpan.FromSeconds(seconds) }
            .Solve(TestContext.Current.CancellationToken);

        Assert.Equal((expected, StopReason.TimeLimit), (result.Outcome, result.StoppedBy));
        Assert.Equal(expected == Outcome.Feasible, result.RelativeGap > 0);
    }

    [Fact]
    public void A_store_goes_evenly_to_its_final_energy()
    {
        var store = new Storage
        {
            Id = "Store",
            MaxChargeMw = 50,
            MaxDischargeMw = 50,
            MaxEnergyMwh = 100,
            InitialEnergyMwh = 10,
            FinalEnergyMwh = 50,
            ChargeEfficiency = 0.5,
            DischargeEfficiency = 1,
        };

        var early = Early(Flat(intervals: 4) with { System = Peak.System! with { Storage = [store] } });

        Assert.Equal([-20, -20, -20, -20], early.Schedule!.StorageMw!.Select(powerMw => Math.Round(powerMw[0], 6)));
        Assert.Equal(4 * 70 * 10, early.Objective!.Value, 1e-6);
    }

    /// <summary>Of 200 MWh, the cheap unit may make 120. The bound leaves that limit out.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_limit_on_the_horizon_is_spread_over_it(bool isCap)
    {
        var dirty = Peak.System!.Units[0] with { Emissions = new Dictionary<string, EmissionCurve> { ["co2"] = new() { Linear = 2 } } };
        var fuel = new LinearConstraint
        {
            Id = "Fuel",
            Over = ConstraintSpan.Horizon,
            Units = new Dictionary<string, double> { ["Cheap"] = 2 },
            Max = new Series<double>(240),
        };
        var request = Flat(intervals: 4) with { System = new() { Units = [dirty, Peak.System.Units[1]] } };

        var early = Early(isCap
            ? request with { EmissionPolicies = new Dictionary<string, EmissionPolicy> { ["co2"] = new() { CapMass = 240 } } }
            : request with { Constraints = [fuel] });

        Assert.Equal([30, 30, 30, 30], early.Schedule!.OutputMw.Select(outputMw => Math.Round(outputMw[0], 6)));
        Assert.Equal(120 * 10 + 80 * 50, early.Objective!.Value, 1e-4);
        Assert.Equal(200 * 10, early.LowerBound!.Value, 1e-4);
    }

    /// <summary>Many have none: they are infeasible, have zones, or have limits so tight that a walk gets stuck.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Any_early_schedule_passes_the_checker_at_its_claimed_cost(bool isPlanted)
    {
        var (tried, found) = (0, 0);
        for (var seed = 0; seed < 300; seed++)
        {
            var planted = isPlanted ? new PlantedRequest(seed, EdgeFeatures.Market) : null;
            var request = planted?.Request ?? RandomMarket.Request(seed, MarketKind.Market);
            if (Requests.Validate(request) is not { IntervalCount: > 1 } scenario || new DispatchProblem(scenario).Reach.IsBlocked)
            {
                continue;
            }

            tried++;
            var early = seed % 2 == 0 ? Early(request) : StoppedAfterOneRound(request);
            if (early is { Schedule: { } schedule, Objective: { } objective, LowerBound: { } bound })
            {
                found++;
                var evaluation = ScheduleChecker.Check(scenario, schedule);
                var allowance = 0.02 + 1e-7 * Math.Abs(objective);
                Assert.True(evaluation.FirstUnpricedViolation is null, $"Seed {seed}: {evaluation.FirstUnpricedViolation}");
                Assert.True(Math.Abs(evaluation.Objective - objective) <= allowance, $"Seed {seed}: cost {objective}");
                Assert.True(bound <= Math.Min(objective, planted?.MostObjective ?? objective) + allowance, $"Seed {seed}: bound {bound}");
            }
        }

        Assert.True(found > tried / 4, $"{found} of {tried}");
    }

    /// <summary>Only a horizon that is one window starts in this way.</summary>
    [Fact]
    public void A_relaxation_that_starts_from_untied_intervals_has_the_same_optimum()
    {
        var compared = 0;
        foreach (var request in Enumerable.Range(0, 100).Select(seed => RandomMarket.Request(seed, MarketKind.Convex)))
        {
            var (plain, helped) = (ModelOf(request, Solves.Unlimited()), ModelOf(request, Solves.Unlimited()));
            if (plain.Problem is { Reach.IsBlocked: false, IntervalCount: > 1 } && plain.TiesAllIntervals)
            {
                var domain = Domain.Of(plain, plain.WholeGoal, plain.Problem.Reach);
                var relaxation = RelaxationOf(helped, domain);
                new EarlySchedule(helped).FromUntied(relaxation, domain);
                var (expected, found) = (RelaxationOf(plain, domain).Solve(domain), relaxation.Solve(domain));
                compared += expected.IsFeasible && found.IsFeasible ? 1 : 0;

                Assert.Equal(expected.Status, found.Status);
                Assert.True(!expected.IsFeasible || !found.IsFeasible || Math.Abs(expected.Objective - found.Objective) < 1e-4);
            }
        }

        Assert.True(compared > 10, $"{compared}");
    }

    [Fact]
    public void A_repair_leaves_the_search_none_of_the_rows_that_it_found()
    {
        var repaired = 0;
        foreach (var request in Enumerable.Range(0, 100).Select(seed => RandomMarket.Request(seed, MarketKind.Convex)))
        {
            var model = ModelOf(request, Solves.Unlimited());
            if (model.Problem is { Reach.IsBlocked: false, IntervalCount: > 1 })
            {
                var domain = Domain.Of(model, model.WholeGoal, model.Problem.Reach);
                var before = RelaxationOf(model, domain).SolveRound(domain);
                var early = new EarlySchedule(model);
                if (before.Status == RelaxedStatus.Solved)
                {
                    early.AfterRound(before);
                    repaired += early.Complete(new Solution { StoppedBy = StopReason.Cancel }).Schedule is null ? 0 : 1;
                }

                Assert.Equal(before.Bound, RelaxationOf(model, domain).SolveRound(domain).Bound);
            }
        }

        Assert.True(repaired > 10, $"{repaired}");
    }

    private static SolveState Early(JobRequest request)
    {
        var model = ModelOf(request, Solves.Unlimited());
        var domain = Domain.Of(model, model.WholeGoal, model.Problem.Reach);
        var early = new EarlySchedule(model);
        early.FromUntied(RelaxationOf(model, domain), domain);
        early.Complete(new Solution { StoppedBy = StopReason.Cancel });
        return model.Control.State;
    }

    /// <summary>A request that needs only one round is repaired like any other.</summary>
    private static SolveState StoppedAfterOneRound(JobRequest request)
    {
        var model = ModelOf(request, Solves.Unlimited());
        var domain = Domain.Of(model, model.WholeGoal, model.Problem.Reach);
        RelaxedPoint? first = null;
        var costs = new UnitCosts(model, model.WholeGoal, domain.Reach);
        var last = new ConvexRelaxation(model, model.WholeGoal, costs) { OnRound = point => first ??= point }.Solve(domain);
        if ((first ?? last) is { Status: RelaxedStatus.Solved } relaxed)
        {
            var early = new EarlySchedule(model);
            model.Control.ReportBound(relaxed.Bound);
            early.AfterRound(relaxed);
            early.Complete(new Solution { StoppedBy = StopReason.Cancel });
        }

        return model.Control.State;
    }

    private static DispatchModel ModelOf(JobRequest request, SolveControl control) =>
        new(new DispatchProblem(Requests.Validate(request)), control, ComponentList.Of);

    private static ConvexRelaxation RelaxationOf(DispatchModel model, Domain domain) =>
        new(model, model.WholeGoal, new UnitCosts(model, model.WholeGoal, domain.Reach));

    private static JobRequest Flat(int intervals) => new() { DemandMw = Enumerable.Repeat(50.0, intervals).ToArray() };
}
