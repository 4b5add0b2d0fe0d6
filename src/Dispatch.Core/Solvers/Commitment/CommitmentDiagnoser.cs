using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Commitment.Search;
using Dispatch.Core.Solvers.Commitment.Units;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Problem.Diagnoses;

namespace Dispatch.Core.Solvers.Commitment;

/// <summary>Says why no commitment has a schedule.</summary>
internal static class CommitmentDiagnoser
{
    /// <summary>Prices that outweigh every cost, and that miss the balance last.</summary>
    private const double MissPrice = 1e5, ImbalancePrice = 1e7;

    /// <summary>An explanation is not worth a long search.</summary>
    private const int MostNodes = 200;

    /// <summary>The units that have no plan at all, whatever the rest of the system does.</summary>
    public static List<Diagnosis> OfUnits(PlannedFleet fleet, SolveControl control)
    {
        var (problem, units) = fleet;
        var scheduler = new UnitScheduler(problem);
        var noPrices =
            new UnitPrices(new double[problem.IntervalCount], new double[problem.IntervalCount * problem.Scenario.Reserves.Count]);
        List<Diagnosis> findings = [];
        foreach (var unit in units)
        {
            control.ThrowIfStopped();

            var pricing = new Pricing(unit, noPrices, unit.Choices, CostFactor: 0);
            if (scheduler.FindBest(pricing, double.PositiveInfinity).Plan is null)
            {
                findings.Add(OfUnit(problem, unit, scheduler.BlockedAt));
            }
        }

        return [.. findings.OrderBy(finding => finding.Interval).Take(Wording.MostListed)];
    }

    /// <summary>Finds the commitment that comes nearest, with every limit priced that can be, and explains why that one fails.</summary>
    public static IReadOnlyList<Diagnosis> OfSystem(
        DispatchProblem problem, PlannedUnit[] units, SolverSettings settings, SolveControl control)
    {
        try
        {
            var priced = new DispatchProblem(WithLimitsPriced(problem.Scenario), control, problem.MarginMw);
            var own = settings with { RelativeGap = 1e-4, MostNodes = MostNodes, WantsEarlySchedule = false };
            var search = new CommitmentSearch(priced, PlannedFleet.Of(priced.Scenario, control), own, control.ForSubproblem());
            search.Run();
            var online = search.Dispatcher.Online
                ?? Array.ConvertAll(units, unit => Array.ConvertAll(unit.Choices, choice => choice != CommitChoice.Off));
            var status = search.Dispatcher.StatusOf(online);
            var decided = new DispatchProblem(problem.Scenario.WithStatus(status), control, problem.MarginMw);
            var solution = decided.Reach.IsBlocked
                ? GeneralSolver.ExplainBlocked(decided, own, control.ForSubproblem())
                : new GeneralSolver().Solve(decided, own, control.ForSubproblem());
            if (solution.Diagnosis.Count > 0)
            {
                return [.. solution.Diagnosis.Select(finding => WithHistory(problem, units, finding))];
            }
        }
        catch (OperationCanceledException)
        {
            // The proof stands, and only its explanation is rougher.
        }

        string[] ids = [.. units.Select(unit => problem.Units[unit.Index].Id).Take(Wording.MostListed)];
        var message = "Every commitment was ruled out, but the cause was not found in time.";
        return [new Diagnosis(problem.IntervalCount - 1, ConstraintKind.Capacity, ids, Wording.UnknownMissMw, message)];
    }

    /// <summary>Adds the units whose state before the horizon keeps them from helping.</summary>
    private static Diagnosis WithHistory(DispatchProblem problem, PlannedUnit[] units, Diagnosis finding)
    {
        var t = finding.Interval;
        var keptOnline = finding.Kind == ConstraintKind.MinimumGeneration;
        string[] held =
        [
            .. units.Where(unit => unit.WasOnline == keptOnline && unit.Choices[t] != CommitChoice.Auto && unit.Curves[t] is not null)
                .Where(unit => problem.Scenario.FixedStatus(t, unit.Index) is null)
                .Select(unit => problem.Units[unit.Index].Id),
        ];
        return finding with
        {
            Elements = [.. finding.Elements.Union(held).Take(Math.Max(finding.Elements.Count, Wording.MostListed))],
            Message = $"No commitment has a schedule, and this is how the nearest one fails. {finding.Message}"
                + Wording.Note($"Kept {(keptOnline ? "online" : "offline")} by the state before the horizon:", held),
        };
    }

    private static Diagnosis OfUnit(DispatchProblem problem, PlannedUnit unit, int interval)
    {
        var data = problem.Units[unit.Index];
        var choices = unit.Choices;
        var mustRun = choices[interval] == CommitChoice.On;
        if (mustRun && unit.Curves[interval] is null)
        {
            // The fleet's limits are widened by a margin, which is no part of the request.
            var (lowMw, highMw) = problem.States[interval][unit.Index].Limits;
            var limits = new MwRange(Tolerance.DecimalSum(lowMw, problem.MarginMw), Tolerance.DecimalSum(highMw, -problem.MarginMw));
            var finding = UnitDiagnosis.Of(data, interval, limits, MwRange.Everything);
            return problem.Scenario.FixedStatus(interval, unit.Index) is null
                ? finding with { Message = $"The state before the horizon keeps {data.Id} online. {finding.Message}" }
                : finding;
        }

        // The other status was fixed in some interval before, and cannot have begun until this one had last been fixed.
        var other = Array.FindLastIndex(choices[..interval], choice => choice == (mustRun ? CommitChoice.Off : CommitChoice.On));
        var since = 1 + Array.FindLastIndex(choices[..Math.Max(0, other)], choice => choice == choices[interval]);
        var missing = (mustRun ? unit.MinDown : unit.MinUp) - (interval - since);
        if (other >= 0 && missing > 0 && (since > 0 || unit.WasOnline == mustRun))
        {
            var hours = missing * problem.IntervalHours;
            return new Diagnosis(interval, mustRun ? ConstraintKind.MinimumDownTime : ConstraintKind.MinimumUpTime, [data.Id], hours,
                $"{data.Id} must be {(mustRun ? "offline" : "online")} in interval {other} "
                + $"and {(mustRun ? "online" : "offline")} in this one, "
                + $"which is {hours:0.######} h too soon for its minimum {(mustRun ? "down" : "up")} time.");
        }

        // A stop is blocked in the interval before it, from which the unit would have to stop.
        var stopsNext = !mustRun && choices[interval] != CommitChoice.Off && choices.ElementAtOrDefault(interval + 1) == CommitChoice.Off;
        return new Diagnosis(stopsNext ? interval + 1 : interval, ConstraintKind.Ramp, [data.Id], RampMissMw(problem, unit, interval),
            $"{data.Id} cannot {(mustRun ? "be within its limits" : "be offline")} by this interval: its ramp, its limits for a start "
            + "or stop and its minimum times allow no way there from its previous state and the statuses that are fixed.");
    }

    /// <summary>
    /// The miss if the unit ran whenever it might. Where it could, another limit is to blame, and there is no figure to give.
    /// </summary>
    private static double RampMissMw(DispatchProblem problem, PlannedUnit unit, int interval)
    {
        var range = unit.PreviousMw is { } previousMw ? MwRange.Point(previousMw) : (MwRange?)null;
        for (var t = 0; t <= interval; t++)
        {
            if (unit.Choices[t] == CommitChoice.Off)
            {
                range = null;
                continue;
            }

            var stopsNext = t + 1 < problem.IntervalCount && unit.Choices[t + 1] == CommitChoice.Off;
            var limits = new MwRange(unit.FloorMw(t), unit.CeilingMw(t, t > 0 ? range is null : !unit.WasOnline, stopsNext));
            range = range is { } before ? limits.Intersect(problem.Units[unit.Index].After(before)) : limits;
            if (range.Value.WidthMw < -Tolerance.AtLimit)
            {
                return -range.Value.WidthMw;
            }
        }

        return unit.SizeMw;
    }

    private static Scenario WithLimitsPriced(Scenario scenario)
    {
        var prices = scenario.Request.PenaltyPrices ?? new PenaltyPrices();
        var request = scenario.Request with
        {
            PenaltyPrices = prices with
            {
                UnservedPerMwh = prices.UnservedPerMwh ?? ImbalancePrice,
                SurplusPerMwh = prices.SurplusPerMwh ?? ImbalancePrice,
                LineOverloadPerMwh = prices.LineOverloadPerMwh ?? MissPrice,
                ReserveShortfallPerMwh = prices.ReserveShortfallPerMwh ?? MissPrice,
            },
            Constraints =
                [.. scenario.Constraints.Select(constraint => constraint with { PenaltyPerMwh = constraint.PenaltyPerMwh ?? MissPrice })],
            EmissionPolicies = scenario.Request.EmissionPolicies?.ToDictionary(
                policy => policy.Key,
                policy => policy.Value.CapMass is null ? policy.Value : new EmissionPolicy { PricePerMass = MissPrice / 100 }),
        };
        return new Scenario(request, scenario.System, scenario.IntervalCount, []);
    }
}
