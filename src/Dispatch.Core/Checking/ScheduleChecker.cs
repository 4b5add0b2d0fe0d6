using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;

namespace Dispatch.Core.Checking;

/// <summary>Costs a schedule and lists what it violates. It shares no logic with the solvers, and every answer passes through it.</summary>
internal sealed class ScheduleChecker
{
    private readonly Scenario scenario;
    private readonly Schedule schedule;
    private readonly IAnnotator? annotator;
    private readonly ViolationLog log;
    private readonly UnitRules unitRules;
    private readonly CommitmentRules commitmentRules;
    private readonly StorageRules storageRules;
    private readonly LinkRules linkRules;
    private readonly BidRules bidRules;
    private readonly ReserveRules reserveRules;
    private readonly ConstraintRules constraintRules;
    private readonly ContingencyRules contingencyRules;

    private ScheduleChecker(Scenario scenario, Schedule schedule, IAnnotator? annotator)
    {
        this.annotator = annotator;
        this.scenario = scenario;
        this.schedule = schedule;
        log = new ViolationLog(scenario);
        unitRules = new UnitRules(scenario, schedule, log);
        commitmentRules = new CommitmentRules(scenario, log);
        storageRules = new StorageRules(scenario, schedule, log);
        linkRules = new LinkRules(scenario, schedule, log);
        bidRules = new BidRules(scenario, schedule, log);
        reserveRules = new ReserveRules(scenario, schedule, log);
        constraintRules = new ConstraintRules(scenario, schedule, log);
        contingencyRules = new ContingencyRules(scenario, log);
    }

    public static Evaluation Check(Scenario scenario, Schedule schedule, IAnnotator? annotator = null) =>
        new ScheduleChecker(schedule.Online is { } online ? scenario.WithStatus(online) : scenario, schedule, annotator).Evaluate();

    private Evaluation Evaluate()
    {
        var intervals = new IntervalResult[scenario.IntervalCount];
        var demandMw = new double[intervals.Length][];
        var startTimes = Timeline.StartTimes(scenario);
        for (var t = 0; t < intervals.Length; t++)
        {
            demandMw[t] = scenario.BusDemandMw(t);
            var totalMw = scenario.Request.DemandMw?[t] ?? demandMw[t].Sum();
            intervals[t] = CheckPlant(t, totalMw, startTimes?[t], t > 0 ? intervals[t - 1] : null);
        }

        var flowMw = CheckGrid(intervals, demandMw);
        for (var t = 0; t < intervals.Length; t++)
        {
            intervals[t] = Complete(intervals[t], t, flowMw[t]);
        }

        return Total(intervals);
    }

    /// <returns>The interval without its grid. Its losses are still those of the loss formula alone.</returns>
    private IntervalResult CheckPlant(int t, double demandMw, DateTimeOffset? start, IntervalResult? before)
    {
        var units = new UnitResult[scenario.Units.Count];
        var (costPerHour, curtailedMw, emits) = (0.0, (double?)null, false);
        for (var i = 0; i < units.Length; i++)
        {
            // Most units stand as they did before, and a result that is shared takes no memory.
            var unit = CheckUnit(t, i, before?.Units[i]);
            units[i] = before?.Units[i] is { } same && same == unit ? same : unit;
            costPerHour += unit.CostPerHour;
            curtailedMw = unit.CurtailedMw is { } mw ? (curtailedMw ?? 0) + mw : curtailedMw;
            emits |= unit.EmissionsPerHour is not null;
        }

        return new IntervalResult
        {
            Start = start,
            DemandMw = demandMw,
            LossesMw = Curves.LossesMw(scenario.System.Losses, schedule.OutputMw[t]),
            MismatchMw = 0,
            CostPerHour = costPerHour,
            CurtailedMw = curtailedMw,
            EmissionsPerHour = emits ? EmissionRules.SumByPollutant(units.Select(unit => unit.EmissionsPerHour)) : null,
            Units = units,
            Storage = storageRules.Advance(t)?.Select((store, s) => store with { ReserveMw = reserveRules.CheckStore(t, s, store) })
                .ToArray(),
            Reserves = reserveRules.CheckRequirements(t),
            Links = linkRules.Check(t),
            Bids = bidRules.Check(t),
        };
    }

    private UnitResult CheckUnit(int t, int i, UnitResult? before)
    {
        unitRules.Check(t, i);
        var (unit, outputMw, online) = (scenario.Units[i], schedule.OutputMw[t][i], scenario.IsOnline(t, i));
        var margin = annotator?.MarginOf(t, i) ?? default;
        var isUnchanged = before?.EmissionsPerHour is not null && before.OutputMw == outputMw && scenario.IsOnline(t - 1, i) == online;
        return new UnitResult
        {
            Id = unit.Id,
            OutputMw = outputMw,
            CostPerHour = online ? Curves.CostPerHour(unit, scenario.OfferOf(t, i), outputMw) : 0,
            Online = scenario.CommitsUnits ? online : null,
            StartCost = scenario.CommitsUnits ? commitmentRules.Advance(t, i) : null,
            LimitedBy = margin.LimitedBy,
            IncrementalCostPerMwh = margin.IncrementalCostPerMwh,
            PenaltyFactor = margin.PenaltyFactor,
            CurtailedMw = scenario.HasAvailability(i) ? (online ? Math.Max(0, scenario.MaxMw(t, i) - outputMw) : 0) : null,
            ReserveMw = reserveRules.CheckUnit(t, i),
            EmissionsPerHour = isUnchanged ? before?.EmissionsPerHour : EmissionRules.MassPerHour(unit, online, outputMw),
        };
    }

    /// <returns>[interval][line].</returns>
    private double[][] CheckGrid(IntervalResult[] intervals, double[][] demandMw)
    {
        var (balanceRules, lineRules) = (new BalanceRules(scenario, schedule, log), new LineRules(scenario, log));
        var flowMw = new double[intervals.Length][];
        foreach (var topology in Topology.AllOf(scenario))
        {
            var network = scenario.System.Network;
            var powerFlow = network is null
                ? null
                : DcPowerFlow.Create(scenario, topology) ?? throw new InvalidOperationException("The grid is singular.");
            topology.Intervals.ForEach(t => flowMw[t] = balanceRules.Check(t, topology, powerFlow, demandMw[t], intervals[t].LossesMw));
            foreach (var t in topology.Intervals)
            {
                var interval = intervals[t] with
                {
                    Buses = network?.Buses.Select((bus, b) => BusResultOf(t, b, bus.Id, demandMw[t][b])).ToArray(),
                    Lines = powerFlow is null ? null : lineRules.Check(t, topology, powerFlow, flowMw[t]),
                };
                intervals[t] = annotator?.WithGridPrices(t, topology, interval) ?? interval;
            }

            if (powerFlow is not null)
            {
                contingencyRules.Check(topology, powerFlow, flowMw);
            }
        }

        return flowMw;
    }

    private BusResult BusResultOf(int t, int bus, string id, double demandMw) => new()
    {
        Id = id,
        DemandMw = demandMw,
        UnservedMw = schedule.UnservedMw?[t][bus] is > Tolerances.FeasibilityMw and var unservedMw ? unservedMw : null,
        SurplusMw = schedule.SurplusMw?[t][bus] is > Tolerances.FeasibilityMw and var surplusMw ? surplusMw : null,
    };

    /// <summary>Adds what is known only once the grid's flows are.</summary>
    private IntervalResult Complete(IntervalResult interval, int t, double[] flowMw)
    {
        var lossesMw = interval.LossesMw
            + (interval.Links?.Sum(link => link.LossesMw) ?? 0)
            + (scenario.HasLineLosses ? interval.Lines?.Sum(line => line.LossesMw) ?? 0 : 0);
        var madeMw = schedule.OutputMw[t].Sum() + (schedule.StorageMw?[t].Sum() ?? 0);
        return interval with
        {
            LossesMw = lossesMw,
            MismatchMw = madeMw - lossesMw - interval.DemandMw - (schedule.BidMw?[t].Sum() ?? 0),
            Constraints = constraintRules.CheckInterval(t, flowMw),
        };
    }

    private Evaluation Total(IntervalResult[] intervals)
    {
        var hours = scenario.IntervalHours;
        var emissions = EmissionRules.CheckTotals(scenario, intervals, log);
        var constraints = constraintRules.CheckHorizon();
        var totalCost = hours * intervals.Sum(interval => interval.CostPerHour);
        var emissionCost = emissions?.Values.Any(total => total.Cost is not null) == true
            ? emissions.Values.Sum(total => total.Cost)
            : null;
        var violations = log.InOrderOfTime();
        return new Evaluation
        {
            Feasible = violations.Count == 0,
            TotalCost = totalCost,
            TotalLossesMwh = hours * intervals.Sum(interval => interval.LossesMw),
            TotalCurtailedMwh = intervals[0].CurtailedMw is null ? null : hours * intervals.Sum(interval => interval.CurtailedMw),
            ReserveCost = scenario.Reserves.Count > 0 ? reserveRules.Cost : null,
            EmissionCost = emissionCost,
            PenaltyCost = HasPenaltyPrices() ? log.PenaltyCost : null,
            LinkCost = scenario.Links.Count > 0 ? linkRules.Cost : null,
            StorageCost = scenario.Stores.Count > 0 ? storageRules.Cost : null,
            StartCost = scenario.CommitsUnits ? commitmentRules.Cost : null,
            BidValue = scenario.Bids.Count > 0 ? bidRules.Value : null,
            Objective = totalCost + reserveRules.Cost + (emissionCost ?? 0) + log.PenaltyCost
                + linkRules.Cost + storageRules.Cost + commitmentRules.Cost - bidRules.Value,
            Emissions = emissions,
            Constraints = constraints,
            Intervals = intervals,
            Violations = violations,
            FirstUnpricedViolation = log.FirstUnpriced,
            BindingContingencies = contingencyRules.Binding,
            SkippedContingencies = contingencyRules.Skipped,
            Warnings = log.UnlistedCount == 0
                ? []
                : [new Warning("violationsNotListed", "", $"{log.UnlistedCount} more violations were charged, but are not listed.")],
        };
    }

    private bool HasPenaltyPrices() => scenario.Request.PenaltyPrices is not null
        || scenario.Reserves.Any(reserve => reserve.ShortfallPrices is not null)
        || scenario.Constraints.Any(constraint => constraint.PenaltyPerMwh is not null);
}
